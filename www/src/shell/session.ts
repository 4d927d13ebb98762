// Opening experiments, and never losing one.
import { batch, computed, effect, signal } from "@preact/signals";
import { type Entry, FIRST_EXAMPLE, loadExample } from "@/gallery";
import * as drafts from "@/share/drafts";
import { decodeLink } from "@/share/link";
import { type Snapshot, Unreadable } from "@/share/snapshot";
import { design, keepChecking } from "@/state/design";
import { notify } from "@/state/notices";
import { explanation, selection } from "@/state/selection";
import { abilities, settings } from "@/state/settings";
import { files, opened } from "@/state/source";
import { storedState } from "@/state/stored";
import { generateTests, history as runs } from "@/state/tests";
import { isEmbedded } from "./mode";

const SAVE_DELAY_MS = 400;
/** Looking around changes only these groups, and is no reason to start a draft. */
const LOOKING = ["view", "selection", "editor", "run"];
/** A link repeats its run by itself only where that is sure to be brief. */
const MOST_GATES_TO_REPEAT = 4000;

export const snapshot = computed<Snapshot>(() => ({
  files: files.value,
  state: storedState.value,
}));

export const saving = signal<drafts.Saving | null>(null);

/** The example whose steps are shown. */
export const guide = signal<Entry | null>(null);

/** What was opened, for as long as it is still safe elsewhere: in a link or in the gallery. */
let pristine: Snapshot | null = null;
let saved: Snapshot | null = null;
let shared: Snapshot | null = null;

const withoutFragment = () => location.href.replace(/#.*/, "");

const work = ({ state }: Snapshot) =>
  JSON.stringify(Object.entries(state).filter(([group]) => !LOOKING.includes(group)));

const isSameWork = (a: Snapshot, b: Snapshot) =>
  a.files.length === b.files.length &&
  a.files.every(
    ({ name, text }, index) => name === b.files[index]?.name && text === b.files[index].text,
  ) &&
  work(a) === work(b);

function hasUnsavedWork(): boolean {
  const now = snapshot.peek();
  if (isEmbedded || now === saved || now.files.length === 0) return false;
  return !pristine || !isSameWork(pristine, now);
}

/**
 * Opened files are safe on the user's disk, but they get a draft, one however often, so that a
 * reload keeps them.
 */
function keepOpenedFiles() {
  drafts.continueDraft(
    drafts.listDrafts().find((draft) => isSameWork(draft.snapshot, snapshot.peek())) ?? null,
  );
  writeDraft();
}

const TROUBLE = {
  blocked:
    "This browser blocks storage, so drafts are not saved. Use Share to keep your work as a link or a file.",
  full: "The browser's storage is full, so this draft is not saved. Delete old drafts, or save a project file from Share.",
};

export function save() {
  if (hasUnsavedWork()) writeDraft();
}

function writeDraft() {
  const outcome = drafts.saveDraft(snapshot.peek());
  if (outcome === "saved") {
    [pristine, saved] = [null, snapshot.peek()];
    // A reload must bring the draft back, not the link that it began as.
    if (location.hash && shared !== saved) history.replaceState(null, "", withoutFragment());
  } else if (outcome !== saving.peek()) {
    notify({ tone: "error", message: TROUBLE[outcome] });
  }
  saving.value = outcome;
}

/** Puts the present experiment's fragment into the address bar. */
export function showLink(fragment: string) {
  shared = snapshot.peek();
  history.replaceState(null, "", `#${fragment}`);
}

type Origin =
  | { from: "link" | "files" | "blank" }
  | { from: "draft"; draft: drafts.Draft }
  | { from: "example"; entry: Entry };

export function openExperiment(next: Snapshot, origin: Origin) {
  const address = location.href;
  save();
  if (
    hasUnsavedWork() &&
    !confirm("Your work could not be saved as a draft. Replace it all the same?")
  )
    return;
  history.replaceState(null, "", origin.from === "link" ? address : withoutFragment());
  if (!isEmbedded) drafts.continueDraft(origin.from === "draft" ? origin.draft : null);
  batch(() => {
    files.value = next.files;
    storedState.value = next.state;
    guide.value = origin.from === "example" ? origin.entry : null;
    saving.value = origin.from === "draft" ? "saved" : null;
    opened.value++;
  });
  [pristine, saved] = origin.from === "draft" ? [null, snapshot.peek()] : [next, null];
  if (origin.from === "files" && !isEmbedded) setTimeout(keepOpenedFiles);
}

export async function openExample(id: string) {
  const entry = await loadExample(id);
  openExperiment({ files: entry.files, state: entry.state }, { from: "example", entry });
}

/** Whether the address held an experiment that could be opened. */
async function openAddress(): Promise<boolean> {
  const fragment = location.hash.slice(1);
  if (!fragment) return false;
  try {
    if (fragment.startsWith("example=")) await openExample(fragment.slice("example=".length));
    else openExperiment(decodeLink(fragment), { from: "link" });
    return true;
  } catch (thrown) {
    notify({
      tone: "error",
      message: thrown instanceof Unreadable ? thrown.message : String(thrown),
    });
    return false;
  }
}

function repeatRuns() {
  let experiment = 0;
  effect(() => {
    const summary = design.value?.summary;
    if (!summary || experiment === opened.peek()) return;
    experiment = opened.peek();
    queueMicrotask(() => {
      if (!runs.generated.value) return;
      const isPlain =
        settings.scan.value === "full" &&
        settings.effort.value !== "high" &&
        !abilities().may_explode;
      if (isPlain && summary.gates <= MOST_GATES_TO_REPEAT) void generateTests();
      else
        notify({ tone: "info", message: "Press Generate tests to repeat this experiment's run." });
    });
  });
}

/**
 * After an edit, a fault that is no longer there is let go, and so are the steps for another
 * design.
 */
function followEdits() {
  let valid: { fault: string | null; name: string; experiment: number } | undefined;
  effect(() => {
    const [name, { result, problems }] = [design.value?.summary.name, explanation.value];
    const now = { fault: selection.fault.value, name: name ?? "", experiment: opened.peek() };
    const before = valid?.experiment === now.experiment ? valid : undefined;
    if (name === undefined) return;
    // The name also changes when an example has been read after the design that it replaces.
    const isEdited = files
      .peek()
      .some(({ text }, index) => text !== guide.peek()?.files[index]?.text);
    if (before && before.name !== name && isEdited) guide.value = null;
    if (before?.fault === now.fault && problems.some(({ code }) => code === "unknown-fault"))
      selection.fault.value = null;
    valid = { ...now, fault: result ? now.fault : (before?.fault ?? null) };
  });
}

export async function startSession() {
  if (!(await openAddress())) {
    const draft = isEmbedded ? undefined : drafts.draftToResume();
    if (draft) openExperiment(draft.snapshot, { from: "draft", draft });
    else await openExample(FIRST_EXAMPLE);
  }
  keepChecking();
  repeatRuns();
  followEdits();
  effect(() => {
    const timer = setTimeout(save, SAVE_DELAY_MS, snapshot.value);
    return () => {
      clearTimeout(timer);
    };
  });
  addEventListener("hashchange", () => void openAddress());
  addEventListener("pagehide", save);
  addEventListener("beforeunload", (event) => {
    save();
    if (hasUnsavedWork()) event.preventDefault();
  });
}
