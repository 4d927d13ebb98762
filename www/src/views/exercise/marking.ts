// The class that is being marked. It outlives the view, since each hand-in opens as an experiment.
import { batch, signal } from "@preact/signals";
import type { HandIn, Marks, Problem, Progress, SourceFile } from "@wasm";
import type { Call } from "@/engine/connection";
import { launch } from "@/engine/pool";
import { problemsOf } from "@/engine/refused";
import { decodeLink } from "@/share/link";
import { type Snapshot, Unreadable, isProject, readProject, writeProject } from "@/share/snapshot";
import { showView } from "@/shell/registry";
import { openExperiment } from "@/shell/session";
import type { Fate, Unpacked } from "@/shell/unpack";
import { notify } from "@/state/notices";
import { opened } from "@/state/source";
import { NO_DESIGN } from "./engine";
import { isMarking, visit } from "./state";

const MOST_BYTES = 64 << 20;

/** The lecturer's copy of the exercise. It is never taken from a hand-in. */
export const ownCopy = signal<SourceFile | null>(null);
export const handIns = signal<HandIn[]>([]);
export const marks = signal<(Marks & { of: HandIn[] }) | null>(null);
export const progress = signal<Pick<Progress, "done" | "total"> | null>(null);
export const refusal = signal<Problem[]>([]);

let running: Call<Marks> | undefined;

function markAgain() {
  running?.drop(100);
  const [exercise, hand_ins] = [ownCopy.peek(), handIns.peek()];
  const isReady = exercise !== null && hand_ins.length > 0;
  batch(() => {
    [marks.value, refusal.value] = [null, []];
    progress.value = isReady ? { done: 0, total: 0 } : null;
    isMarking.value = hand_ins.length > 0;
  });
  if (!isReady) return;
  const onProgress = (now: Progress) => (progress.value = now);
  running = launch(NO_DESIGN, "mark", { exercise, hand_ins }, { onProgress });
  void running.result
    .then(
      (result) => (marks.value = { ...result, of: hand_ins }),
      (thrown: unknown) => (refusal.value = problemsOf(thrown)),
    )
    .then(() => (progress.value = null));
}

export const stopMarking = () => running?.send("stop");

export function setOwnCopy(copy: SourceFile | Snapshot | null) {
  const title = copy && "state" in copy ? String(copy.state.exercise?.title) : "";
  ownCopy.value = copy && "state" in copy ? { name: title, text: writeProject(copy) } : copy;
  markAgain();
}

/** A hand-in that is given again takes the place of its first copy. */
export function addHandIns(added: HandIn[]) {
  const keyOf = ({ name, text }: HandIn) => `${name ?? ""}\n${text ?? ""}`;
  const keys = new Set(added.map(keyOf));
  handIns.value = [...handIns.peek().filter((old) => !keys.has(keyOf(old))), ...added];
  markAgain();
}

export function clearHandIns() {
  handIns.value = [];
  markAgain();
}

/** Links and project files are Unicode, so any other text holds none and its code page is moot. */
export async function readHandIn(file: File): Promise<HandIn & SourceFile> {
  const refused = (unreadable: string) => ({ name: file.name, text: "", unreadable });
  if (file.size > MOST_BYTES) return refused("it is too large");
  const buffer = await file.arrayBuffer().catch(() => null);
  if (!buffer) return refused("the browser could not read it");
  const [first, second] = new Uint8Array(buffer);
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[[first, second].join()];
  const text = new TextDecoder(encoding).decode(buffer);
  return text.includes("\0") ? refused("it is not a text file") : { name: file.name, text };
}

/** What could not be unpacked gets a row too, unless it is only a tool's hidden file. */
function lost(leftOut: Fate[]): HandIn[] {
  return leftOut
    .filter(({ name }) => !/(^|\/)(\.[^/]*|__MACOSX|node_modules)$/.test(name))
    .map(({ name, text }) => ({ name, unreadable: text.replace(/^was left out: /, "") }));
}

export async function takeDrop(files: File[], leftOut: Fate[]) {
  const read = await Promise.all(files.map(readHandIn));
  if (read.length + leftOut.length > 0) addHandIns([...read, ...lost(leftOut)]);
  return true;
}

export const takeUnpacked = ({ files, leftOut }: Unpacked) => takeDrop(files, leftOut);

/** Several answers to exercises are a class, whichever view they are dropped on. */
export async function takeIfClass(files: File[], leftOut: Fate[]) {
  const read = await Promise.all(files.map(readHandIn));
  const isHandIn = ({ text }: SourceFile) => isProject(text) || /#v\d+\.[\w-]{20}/.test(text);
  const isSource = ({ name }: SourceFile) => /\.(vhdl?|v|bench|blif)$/i.test(name);
  if (read.filter((file) => isHandIn(file) && !isSource(file)).length < 2) return false;
  addHandIns([...read, ...lost(leftOut)]);
  showView("mark");
  return true;
}

export function openHandIn(index: number) {
  const table = marks.peek();
  const row = table?.rows[index];
  if (!row) return;
  try {
    const text = table.of[row.position]?.text ?? "";
    const { files, state } = row.fragment ? decodeLink(row.fragment) : readProject(text);
    const view = state.exercise ? { open: "answer" } : (state.view ?? {});
    if (openExperiment({ files, state: { ...state, view } }, { from: "blank" }))
      visit.value = { opened: opened.peek(), handIn: index };
  } catch (thrown) {
    if (!(thrown instanceof Unreadable)) throw thrown;
    notify({ tone: "error", message: thrown.message });
  }
}
