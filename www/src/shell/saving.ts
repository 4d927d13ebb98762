// Keeping the present experiment in a draft, from the moment that it holds work of the user's.
import { computed, signal } from "@preact/signals";
import type { Example } from "@/gallery";
import * as drafts from "@/share/drafts";
import { fingerprint } from "@/share/fingerprint";
import type { Snapshot } from "@/share/snapshot";
import { withUsedCells } from "@/share/used-cells";
import { design } from "@/state/design";
import { files, lookingOf, results, storedState, workOf } from "@/state/experiment";
import { text } from "@/state/fields";
import { notify } from "@/state/notices";
import { isBlank } from "@/state/source";
import { type Step, steps } from "@/state/undo";
import { isEmbedded } from "./mode";
import * as visits from "./visits";

const MOST_ORIGINS = 20;
const EXCERPT_LENGTH = 70;
/** In characters. All drafts together have room for about five million. */
const MOST_REPLACED = 400_000;

export const snapshot = computed<Snapshot>(() => ({
  files: files.value,
  state: storedState.value,
  ...(Object.keys(results.value).length > 0 && { results: results.value }),
}));

export const saving = signal<drafts.Saving | null>(null);

/** The example whose steps are shown. */
export const guide = signal<Example | null>(null);

/** What a draft is named after. */
export const subject = computed(() =>
  [text().read(storedState.value.exercise?.title), guide.value?.title, design.value?.summary.name]
    .find(Boolean)
    ?.slice(0, 100),
);

/** Where the present experiment comes from, and how far it is safe. */
export interface Standing extends Pick<drafts.Notes, "origins" | "embed" | "excerpt"> {
  /** As it was opened. */
  start: Snapshot;
  /** Whether `start` is safe elsewhere, and no draft has been made of it. */
  isPristine: boolean;
  saved?: Snapshot;
  shared?: Snapshot;
  /** Whether the draft was saved before the design's name was known. */
  lacksName?: boolean;
}

export let standing: Standing = {
  start: snapshot.peek(),
  isPristine: true,
  origins: [],
  embed: null,
  excerpt: "",
};

export function track(next: Standing) {
  standing = next;
}

/** Settings in one order, whichever was made first. */
const settingsOf = ({ state }: Snapshot) =>
  Object.entries(workOf(state))
    .flatMap(([group, cells]) => Object.entries(cells).map((cell) => JSON.stringify([group, cell])))
    .sort();

/** The same for two links that differ only in where they look. */
export const originOf = (of: Snapshot) => fingerprint([withUsedCells(of), settingsOf(of)]);

export const isSameWork = (a: Snapshot, b: Snapshot) =>
  a.files.length === b.files.length &&
  a.files.every(
    ({ name, text }, index) => name === b.files[index]?.name && text === b.files[index].text,
  ) &&
  JSON.stringify([settingsOf(a), a.results ?? {}]) ===
    JSON.stringify([settingsOf(b), b.results ?? {}]);

export function hasUnsavedWork(): boolean {
  const now = snapshot.peek();
  if (now === standing.saved || now.files.length === 0) return false;
  return !standing.isPristine || !isSameWork(standing.start, now);
}

/** The files and the typed settings, by name. */
function textsOf({ files, state }: Snapshot): Map<string, string> {
  const typed = Object.entries(workOf(state)).flatMap(([group, cells]) =>
    Object.entries(cells).flatMap(([key, value]) =>
      typeof value === "string" && value.includes("\n")
        ? [[`${group} ${key}`, value] as const]
        : [],
    ),
  );
  return new Map([...files.map(({ name, text }) => [name, text] as const), ...typed]);
}

/** The first line that has changed since the experiment was opened. */
function excerpt(): string | undefined {
  const before = textsOf(standing.start);
  for (const [name, now] of textsOf(snapshot.peek())) {
    const old = before.get(name) ?? "";
    if (old === now) continue;
    let at = 0;
    while (now[at] === old[at]) at++;
    const start = at > 0 ? now.lastIndexOf("\n", at - 1) + 1 : 0;
    const line = /\S.*/.exec(now.slice(start, start + 1000))?.[0];
    if (line) return line.slice(0, EXCERPT_LENGTH);
  }
  return undefined;
}

const TROUBLE = isEmbedded
  ? {
      blocked:
        "This page allows no storage here, so a reload will lose your answers. To keep them, open them in the full playground.",
      full: "The browser's storage is full, so a reload will lose your answers. To keep them, open them in the full playground.",
    }
  : {
      blocked:
        "This browser blocks storage, so drafts are not saved. Use Share to keep your work as a link or a file.",
      full: "The browser's storage is full, so this draft is not saved. Delete old drafts, or save a project file from Share.",
    };

/** Later steps get their room first. */
function stepsToKeep(): Step[] {
  let room = MOST_REPLACED;
  const fits = (step: Step) => {
    const size = JSON.stringify(step).length;
    if (size > room) return false;
    room -= size;
    return true;
  };
  return steps.peek().toReversed().filter(fits).reverse();
}

let tooLarge: Snapshot["results"];

/** Where room is short, the typed work comes first, then the results, then what can be undone. */
function store(now: Snapshot): drafts.Saving {
  const { origins, embed } = standing;
  standing.excerpt = excerpt() ?? standing.excerpt;
  const notes = { origins, embed, excerpt: standing.excerpt, example: guide.peek()?.id ?? null };
  const attempt = (kept: Snapshot, replaced = stepsToKeep()) =>
    drafts.saveDraft(kept, { ...notes, replaced }, subject.peek());
  let outcome = attempt(now);
  if (outcome === "full") outcome = attempt(now, []);
  if (outcome !== "full" || !now.results) return outcome;
  outcome = attempt({ files: now.files, state: now.state }, []);
  if (outcome === "saved" && tooLarge !== now.results) {
    tooLarge = now.results;
    notify({
      tone: "error",
      message:
        "The browser's storage has no room for the evolved result, so a reload will lose it. A project file keeps it.",
    });
  }
  return outcome;
}

export function writeDraft() {
  const now = snapshot.peek();
  const outcome = store(now);
  if (outcome === "saved") {
    Object.assign(standing, { isPristine: false, saved: now, lacksName: !subject.peek() });
  } else if (outcome !== saving.peek()) {
    notify({ tone: "error", message: TROUBLE[outcome] });
  }
  saving.value = outcome;
}

export function save() {
  if (hasUnsavedWork() || (standing.lacksName && subject.peek())) writeDraft();
  visits.note({
    draft: drafts.ownDraft()?.key ?? null,
    example: guide.peek()?.id ?? null,
    isBlank: isBlank.peek(),
    looking: lookingOf(storedState.peek()),
  });
}

/** The address must not go on naming the link that a draft began as. */
export function tidyAddress() {
  if (standing.saved && standing.saved !== standing.shared) visits.showAddress("");
}

/** Puts the present experiment's fragment into the address bar. */
export function showLink(fragment: string) {
  const now = (standing.shared = snapshot.peek());
  standing.origins = [...new Set([...standing.origins, originOf(now)])];
  standing.origins.splice(1, standing.origins.length - MOST_ORIGINS);
  if (drafts.ownDraft()) writeDraft();
  visits.showAddress(fragment);
}
