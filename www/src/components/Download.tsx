import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import type { Problem } from "@wasm";
import { problemsOf } from "@/engine/refused";
import { design } from "@/state/design";
import { notifyOf } from "@/state/notices";

type Content = string | Uint8Array<ArrayBuffer> | { text: string; warnings: Problem[] };

export function saveFile(name: string, content: BlobPart) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The design's name, fit to start a file name. */
export const fileStem = () =>
  design.peek()?.summary.name.replace(/[^\p{L}\p{N}_-]+/gu, "_") ?? "design";

interface Props {
  /** What follows the design's name, such as `_tb.vhd`. */
  suffix: string;
  /** Called at the click. A refusal and any warnings are shown as notices. */
  content: () => Content | Promise<Content>;
  disabled?: boolean;
  children: ComponentChildren;
}

export async function download(suffix: string, content: Props["content"]) {
  try {
    const made = await content();
    const isExport = typeof made === "object" && "text" in made;
    saveFile(fileStem() + suffix, isExport ? made.text : made);
    if (isExport) notifyOf(made.warnings);
  } catch (thrown) {
    notifyOf(problemsOf(thrown));
  }
}

export function Download({ suffix, content, disabled, children }: Props) {
  const [isBusy, setBusy] = useState(false);
  const onClick = () => {
    setBusy(true);
    void download(suffix, content).then(() => setBusy(false));
  };
  return (
    <button class="download" disabled={disabled} aria-busy={isBusy} onClick={onClick}>
      {children}
    </button>
  );
}
