// The user's files, and how they are to be read.
import { batch, computed, signal } from "@preact/signals";
import type { Source, SourceFile } from "@wasm";
import { mode } from "@/shell/mode";
import { flag, integer, listOf, optional, record, text } from "./fields";
import { notify } from "./notices";
import { stored } from "./stored";

export const NEW_FILE = { name: "design.vhd", text: "" };

export const files = signal<SourceFile[]>([]);

/**
 * Counts the experiments that have been opened. What belongs to one of them ends when this changes.
 */
export const opened = signal(0);

export const reading = stored("design", {
  top: optional(text()),
  generics: listOf(record({ name: text(), value: text() })),
  asSimulated: flag(),
});

const { file: chosenFile } = stored("editor", { file: integer(0, 0, 10_000) });

/** The position of the file in the editor. */
export const activeFile = computed(() =>
  Math.max(0, Math.min(chosenFile.value, files.value.length - 1)),
);

export const source = computed<Source>(() => ({
  files: files.value,
  top: reading.top.value,
  generics: reading.generics.value.filter(({ name, value }) => name.trim() && value.trim()),
  as_simulated: reading.asSimulated.value,
}));

export const isBlank = computed(() => files.value.every(({ text }) => !/\S/.test(text)));

export function showFile(index: number) {
  chosenFile.value = index;
}

export function setText(name: string, text: string) {
  files.value = files.peek().map((file) => (file.name === name ? { name, text } : file));
}

/** Replaces or adds files as one step, which the editor's Undo and the notice both take back. */
export function editSource(edited: SourceFile[], description: string) {
  if (mode.readonly) {
    notify({
      tone: "info",
      message: "The source is read-only here. Open it in the full playground to change it.",
    });
    return;
  }
  const before = files.peek();
  const replaced = before.map((file) => edited.find(({ name }) => name === file.name) ?? file);
  const after = [
    ...replaced,
    ...edited.filter(({ name }) => !before.some((file) => file.name === name)),
  ];
  batch(() => {
    files.value = after;
    const firstChanged = after.findIndex((file, index) => file.text !== before[index]?.text);
    if (firstChanged >= 0) showFile(firstChanged);
  });
  offerUndo(description, before);
}

export function removeFile(name: string) {
  const before = files.peek();
  files.value = before.filter((file) => file.name !== name);
  offerUndo(`Removed ${name}.`, before);
}

/** Files that have been typed in since stay as they are. */
function offerUndo(message: string, before: SourceFile[]) {
  const [after, experiment] = [files.peek(), opened.peek()];
  const run = () => {
    if (opened.peek() !== experiment) return;
    const typedIn = files.peek().filter((file) => !after.includes(file));
    const restored = before.map((file) => typedIn.find(({ name }) => name === file.name) ?? file);
    files.value = [...restored, ...typedIn.filter((file) => !restored.includes(file))];
  };
  notify({ tone: "info", message, action: { label: "Undo", run } });
}
