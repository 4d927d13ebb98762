import type { Opened } from "@wasm";
import { Connection } from "@/engine/connection";
import { failure, problemsOf } from "@/engine/refused";
import { withUnixLines } from "@/share/snapshot";
import { notifyOf } from "@/state/notices";

/** The editor holds the whole text, so the page takes less than the command line does. */
const MOST_MEGABYTES = 64;

// Not the inspector, whose calls are given up at every edit.
const reader = new Connection();

export function pickFiles(multiple: boolean): Promise<File[]> {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple });
  input.click();
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
  });
}

async function readFile(file: File): Promise<Opened[]> {
  const refuse = (cause: string, help: string) => {
    notifyOf([failure("unreadable", `\`${file.name}\` ${cause}`, help)]);
    return [];
  };
  if (file.size > MOST_MEGABYTES << 20)
    return refuse(`is larger than ${MOST_MEGABYTES} MB`, "use the command line for it");
  const buffer = await file.arrayBuffer().catch(() => null);
  if (!buffer) return refuse("cannot be read", "if it is a folder, choose the files in it");
  try {
    const opened = await reader.call<Opened>({
      kind: "open",
      name: file.name,
      bytes: new Uint8Array(buffer),
    }).result;
    notifyOf(opened.warnings);
    return [{ ...opened, file: { name: file.name, text: withUnixLines(opened.file.text) } }];
  } catch (thrown) {
    notifyOf(problemsOf(thrown));
    return [];
  }
}

/** The files that can be read as text. The others are reported. */
export async function readFiles(files: File[]): Promise<Opened[]> {
  const opened = await Promise.all(files.map(readFile));
  if (reader.isIdle) reader.restart();
  return opened.flat();
}
