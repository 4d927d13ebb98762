// The one rule for what a person has typed: whatever replaces it can be undone, and says so.
//
// A step holds what was there before. The last steps are saved with the draft, so they outlast
// both their notice and a reload.
import { batch, signal } from "@preact/signals";
import type { SourceFile } from "@wasm";
import { fingerprint } from "@/share/fingerprint";
import { files, storedState, workOf, writeCell } from "./experiment";
import { type Field, integer, listOf, optional, record, text } from "./fields";
import { dismiss, notices, notify } from "./notices";

export interface Step {
  message: string;
  /** Null stands for the default. */
  cells: { group: string; key: string; value: unknown }[];
  /** Null stands for a file that was not there. */
  files: { name: string; position: number; text: string | null }[];
  /** The fingerprint of what the step left in those cells and files. */
  left: string;
}

const MOST_STEPS = 20;

const anything: Field<unknown> = { fallback: null, read: (raw) => raw };

export const stepList = listOf(
  record<Step>({
    message: text(),
    cells: listOf(record({ group: text(), key: text(), value: anything })),
    files: listOf(
      record({ name: text(), position: integer(0, -1, 10_000), text: optional(text()) }),
      2000,
    ),
    left: text(),
  }),
);

/** Oldest first. */
export const steps = signal<Step[]>([]);

const textOf = (name: string, among: SourceFile[]) =>
  among.find((file) => file.name === name)?.text ?? null;

const presentOf = (step: Pick<Step, "cells" | "files">) =>
  fingerprint([
    step.cells.map(({ group, key }) => storedState.peek()[group]?.[key]),
    step.files.map(({ name }) => textOf(name, files.peek())),
  ]);

const keysOf = (...tables: (object | undefined)[]) => [
  ...new Set(tables.flatMap((table) => Object.keys(table ?? {}))),
];

let isRecording = false;

/**
 * Makes `change` to the files or the settings as one step. If that takes anything away, or touches
 * a file, a notice says `message` and offers Undo. Gives the step, if there is such a notice.
 */
export function replacing(message: string, change: () => void): Step | undefined {
  if (isRecording) {
    change();
    return undefined;
  }
  const [oldFiles, old] = [files.peek(), workOf(storedState.peek())];
  batch(() => {
    isRecording = true;
    try {
      change();
    } finally {
      isRecording = false;
    }
  });
  const [newFiles, now] = [files.peek(), workOf(storedState.peek())];
  const earlier = {
    cells: keysOf(old, now).flatMap((group) =>
      keysOf(old[group], now[group])
        .filter((key) => JSON.stringify(old[group]?.[key]) !== JSON.stringify(now[group]?.[key]))
        .map((key) => ({ group, key, value: old[group]?.[key] ?? null })),
    ),
    files: [...new Set([...oldFiles, ...newFiles].map(({ name }) => name))]
      .map((name) => ({
        name,
        position: oldFiles.findIndex((file) => file.name === name),
        text: textOf(name, oldFiles),
      }))
      .filter(({ name, text }) => text !== textOf(name, newFiles)),
  };
  if (earlier.files.length === 0 && earlier.cells.every(({ value }) => value === null))
    return undefined;
  const step = { message, ...earlier, left: presentOf(earlier) };
  steps.value = [...steps.peek().slice(1 - MOST_STEPS), step];
  notify({ tone: "info", message, action: undoing(step) });
  return step;
}

export const undoing = (step: Step) => ({ label: "Undo", run: () => undo(step), subject: step });

function putBack(step: Step) {
  for (const { group, key, value } of step.cells) writeCell(group, key, value ?? undefined);
  if (step.files.length === 0) return;
  const restored = files.peek().filter(({ name }) => !step.files.some((it) => it.name === name));
  for (const { name, position, text } of step.files)
    if (text !== null) restored.splice(position, 0, { name, text });
  // A design always has a file.
  if (restored.length > 0) files.value = restored;
}

/** What has been typed there since the step is replaced in its turn, under the same rule. */
export function undo(step: Step) {
  if (!steps.peek().includes(step)) return;
  steps.value = steps.peek().filter((other) => other !== step);
  notices
    .peek()
    .filter(({ action }) => action?.subject === step)
    .forEach(dismiss);
  if (presentOf(step) === step.left) batch(() => putBack(step));
  else replacing("The earlier text is back, in place of your later changes.", () => putBack(step));
}

/** The latest step that took something out of a setting. */
export const stepThatReplaced = (cell: { group: string; key: string }) =>
  steps.value.findLast(({ cells }) =>
    cells.some(({ group, key, value }) => group === cell.group && key === cell.key && value),
  );
