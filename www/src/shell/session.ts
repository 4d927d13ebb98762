// Opening experiments, and never losing one.
import { batch, computed, effect, signal } from "@preact/signals";
import { type Example, FIRST_EXAMPLE, loadExample } from "@/gallery";
import * as drafts from "@/share/drafts";
import { fingerprint } from "@/share/fingerprint";
import { decodeLink, encodeLink } from "@/share/link";
import { type Snapshot, Unreadable } from "@/share/snapshot";
import { keepChecking } from "@/state/design";
import { files, opened, results, storedState, workOf } from "@/state/experiment";
import { notify, withdrawOffers } from "@/state/notices";
import { NEW_FILE } from "@/state/source";
import { type Step, replacing, steps } from "@/state/undo";
import { followEdits } from "./follow-edits";
import { isEmbedded } from "./mode";
import { repeatRuns } from "./repeat-runs";
import {
  type Standing,
  guide,
  hasUnsavedWork,
  isSameWork,
  originOf,
  save,
  saving,
  snapshot,
  standing,
  subject,
  tidyAddress,
  track,
  writeDraft,
} from "./saving";
import * as visits from "./visits";

export { guide, save, saving, showLink, snapshot } from "./saving";

const SAVE_DELAY_MS = 400;
const LONGEST_ADDRESS = 100_000;

/** An experiment with all that the page needs to go on with it. */
interface Session {
  snapshot: Snapshot;
  standing: Standing;
  draft?: drafts.Draft | null;
  example?: Example | null;
  replaced?: Step[];
}

/** The visits that were left with no draft to come back to. */
const left = new Map<string, Session & { isUnsaved: boolean }>();

const fresh = (start: Snapshot, example?: Example): Session => ({
  snapshot: start,
  standing: { start, isPristine: true, origins: [originOf(start)], embed: null, excerpt: "" },
  example,
});

const ofExample = (example: Example) =>
  fresh({ files: example.files, state: example.state }, example);

const stepsOf = async (id: string | null) => (id ? loadExample(id).catch(() => null) : null);

function ofDraft(draft: drafts.Draft): Session {
  const { origins, excerpt, embed, replaced } = draft.notes;
  return {
    snapshot: draft.snapshot,
    standing: { start: draft.snapshot, isPristine: false, origins, excerpt, embed },
    draft,
    replaced,
  };
}

function load(next: Snapshot) {
  batch(() => {
    files.value = next.files;
    storedState.value = next.state;
    results.value = next.results ?? {};
    opened.value++;
  });
}

function enter(session: Session) {
  withdrawOffers();
  drafts.continueDraft(session.draft ?? null);
  const isSaved = session.snapshot === session.draft?.snapshot;
  batch(() => {
    load(session.snapshot);
    guide.value = session.example ?? null;
    steps.value = session.replaced ?? [];
    saving.value = isSaved ? "saved" : null;
  });
  track({ ...session.standing, saved: isSaved ? snapshot.peek() : undefined });
}

/** A one-line field passes its text on when it is left, which a drop or a reload does not do. */
function saveAll() {
  document.querySelector("input[data-unsent]")?.dispatchEvent(new Event("change"));
  save();
}

function leave() {
  saveAll();
  const [draft, isUnsaved] = [drafts.ownDraft(), hasUnsavedWork()];
  if (draft && !isUnsaved) left.delete(visits.shownVisit());
  else if (files.peek().length > 0) {
    const rest = { draft, example: guide.peek(), replaced: steps.peek(), isUnsaved };
    left.set(visits.shownVisit(), { snapshot: snapshot.peek(), standing, ...rest });
  }
}

function offerDraft() {
  const [origin] = standing.origins;
  const draft = drafts
    .listDrafts()
    .find(
      (it) => it.notes.origins.includes(origin ?? "") && !isSameWork(it.snapshot, standing.start),
    );
  if (!draft) return;
  const when = new Date(draft.saved).toLocaleString([], {
    dateStyle: "medium",
    timeStyle: "short",
  });
  notify({
    tone: "info",
    message: `You have worked on this before, in the draft “${draft.name}” of ${when}.`,
    action: { label: "Continue my draft", run: () => void openDraft(draft.key) },
  });
}

/**
 * Opened files are safe on the user's disk, but they get a draft, one however often, so that a
 * reload keeps them.
 */
function keepOpenedFiles() {
  const same = drafts
    .listDrafts()
    .find((draft) => !draft.notes.embed && isSameWork(draft.snapshot, snapshot.peek()));
  drafts.continueDraft(same ?? null);
  writeDraft();
  save();
}

/** Opens a session as a new entry of the browser's history. */
function visit(session: Session, fragment = ""): boolean {
  if (isEmbedded) {
    replacing("Opened another experiment in place of this one.", () => load(session.snapshot));
    return true;
  }
  leave();
  if (
    hasUnsavedWork() &&
    !confirm("Your work could not be saved as a draft. Replace it all the same?")
  )
    return false;
  const abandoned = left.get(visits.shownVisit());
  if (abandoned) abandoned.isUnsaved = false;
  tidyAddress();
  visits.push(fragment);
  enter(session);
  save();
  return true;
}

/** Whether it was opened: the user may prefer to keep work that cannot be saved. */
export function openExperiment(next: Snapshot, { from }: { from: "link" | "files" | "blank" }) {
  const link = from === "link" ? (encodeLink(next) ?? "") : "";
  const fragment = link.length <= LONGEST_ADDRESS ? link : "";
  if (!visit(fresh(next), fragment)) return false;
  if (isEmbedded || from === "blank") return true;
  offerDraft();
  const experiment = opened.peek();
  if (!fragment) setTimeout(() => experiment === opened.peek() && keepOpenedFiles());
  return true;
}

export async function openExample(id: string) {
  if (visit(ofExample(await loadExample(id)), `example=${id}`) && !isEmbedded) offerDraft();
}

export async function openDraft(key: string) {
  saveAll();
  const example = await stepsOf(drafts.readDraft(key)?.notes.example ?? null);
  const draft = drafts.readDraft(key);
  if (draft) visit({ ...ofDraft(draft), example });
}

/** The experiment that the address holds. One that cannot be opened is reported. */
async function ofAddress(): Promise<Session | undefined> {
  const fragment = location.hash.slice(1);
  if (!fragment) return undefined;
  try {
    return fragment.startsWith("example=")
      ? ofExample(await loadExample(fragment.slice("example=".length)))
      : fresh(decodeLink(fragment));
  } catch (thrown) {
    notify({
      tone: "error",
      message: thrown instanceof Unreadable ? thrown.message : String(thrown),
    });
    return undefined;
  }
}

/** What the author of an embed gave its reader. */
const authored = signal<Snapshot | null>(null);

/** Whether the reader of an embed has changed it. */
export const hasAnswers = computed(
  () => !!authored.value && !isSameWork(authored.value, snapshot.value),
);

export function startAgain() {
  const start = authored.peek();
  if (start) replacing("Your answers are cleared.", () => load(start));
}

/** An embed has no list of drafts, so it goes on with the reader's answers by itself. */
function enterEmbed(given: Session) {
  const embed = fingerprint([window.name, location.search, given.snapshot]);
  const draft = drafts.listDrafts().find(({ notes }) => notes.embed === embed);
  authored.value = given.snapshot;
  enter(
    draft
      ? { ...ofDraft(draft), example: given.example }
      : { ...given, standing: { ...given.standing, embed } },
  );
  if (hasAnswers.peek()) notify({ tone: "info", message: "Your answers from last time are back." });
}

/** What an earlier visit had come to, if that is still known. */
async function ofVisit(id: string | undefined): Promise<Session | undefined> {
  const [kept, noted] = [left.get(id ?? ""), visits.recall(id)];
  if (kept || !noted) return kept;
  const example = await stepsOf(noted.example);
  const draft = drafts.readDraft(noted.draft ?? "");
  if (draft) return { ...ofDraft(draft), example };
  const start =
    (await ofAddress()) ??
    (noted.isBlank
      ? fresh({ files: [NEW_FILE], state: {} })
      : ofExample(await loadExample(FIRST_EXAMPLE)));
  // A draft that has been deleted was of another design.
  if (noted.draft) return start;
  const state = { ...workOf(start.snapshot.state), ...noted.looking };
  return { ...start, snapshot: { ...start.snapshot, state }, example };
}

async function ofBareAddress(): Promise<Session> {
  const draft = isEmbedded ? undefined : drafts.draftToResume();
  return draft
    ? { ...ofDraft(draft), example: await stepsOf(draft.notes.example) }
    : ofExample(await loadExample(FIRST_EXAMPLE));
}

let arrivals = 0;

/** Shows what the browser has come to: by a first visit, a reload, a link, Back or Forward. */
async function arrive() {
  const [arrival, id, isFirst] = [++arrivals, visits.currentVisit(), opened.peek() === 0];
  if (!isFirst && id === visits.shownVisit()) return;
  if (!isFirst) saveAll();
  const earlier = await ofVisit(id);
  const linked = earlier ? undefined : await ofAddress();
  const session = earlier ?? linked ?? (isFirst || id ? await ofBareAddress() : undefined);
  if (arrival !== arrivals) return;
  if (!session) {
    visits.settle(visits.shownVisit());
    return;
  }
  if (!isFirst) leave();
  left.delete(id ?? "");
  visits.settle(id);
  if (isEmbedded) enterEmbed(session);
  else enter(session);
  if (!isEmbedded && location.hash && standing.isPristine) offerDraft();
  save();
}

export async function startSession() {
  await arrive();
  keepChecking();
  repeatRuns();
  followEdits();
  let timer: number | undefined;
  const rest = () => {
    save();
    tidyAddress();
  };
  effect(() => {
    clearTimeout(timer);
    timer = setTimeout(rest, SAVE_DELAY_MS, snapshot.value, guide.value, subject.value);
  });
  addEventListener("popstate", () => void arrive());
  addEventListener("pagehide", saveAll);
  addEventListener("beforeunload", (event) => {
    saveAll();
    // If the address changed under a reload, the browser would forget which visit this is.
    clearTimeout(timer);
    const isAtRisk = hasUnsavedWork() || [...left.values()].some(({ isUnsaved }) => isUnsaved);
    // The reader of an embed has been told, and the page around it is not ours to hold up.
    if (isAtRisk && !isEmbedded) event.preventDefault();
  });
}
