// A KISS2 table in the editor. The engine reads it as VHDL, whose lines are what the views point at.
import type { SourceFile } from "@wasm";
import { readFile } from "@/shell/read-files";
import { notify } from "./notices";
import { editSource, files } from "./source";

async function replace(name: string) {
  const table = files.peek().find((file) => file.name === name);
  // What is wrong with a table that has since been edited is shown in the editor.
  const vhdl = table && (await readFile(new File([table.text], name)).catch(() => undefined));
  if (vhdl) editSource([{ name, text: vhdl.file.text }], "The state table is now VHDL.");
}

export function offerVhdl({ name }: SourceFile) {
  notify({
    tone: "info",
    message: "This state table is tested as VHDL, and line numbers are those of the VHDL.",
    action: { label: "Show the VHDL", run: () => void replace(name) },
  });
}
