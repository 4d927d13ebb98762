// Drafts in the browser's storage, one key each.
//
// A tab overwrites a draft only if that still holds what the tab last saw there. Otherwise another
// tab has written it, and this one goes on under a new key.
import { isRecord, listOf, text as anyText } from "@/state/fields";
import { type Step, stepList } from "@/state/undo";
import { type Snapshot, VERSION, parseJson, readSnapshot } from "./snapshot";

const PREFIX = "faultlab.draft.";
const OWN_KEY = "faultlab.own-draft";

/** What a draft holds beside its experiment. Drafts of release 0.1.0 have none of it. */
export interface Notes {
  /** The fingerprints of the links and examples that it was made from or shared as. */
  origins: string[];
  /** The example whose steps are shown. */
  example: string | null;
  /** The fingerprint of the embedded playground that it holds the answers of. */
  embed: string | null;
  /** A line that the user wrote, to know it by. */
  excerpt: string;
  replaced: Step[];
}

export interface Draft {
  key: string;
  saved: number;
  snapshot: Snapshot;
  notes: Notes;
  name: string;
  /** What the name was made from, or null if the user gave it. */
  topic: string | null;
  text: string;
}

export type Saving = "saved" | "blocked" | "full";

/** Even naming a storage throws where it is blocked. */
export function guarded<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

export const isStorageBlocked = () => guarded(() => localStorage.length) === undefined;

export const randomKey = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

const stemOf = ({ files }: Snapshot) => files[0]?.name.replace(/(?<=.)\.[^.]*$/, "") ?? "design";

export function readDraft(key: string): Draft | undefined {
  const text = guarded(() => localStorage.getItem(key)) ?? "";
  const raw = parseJson(text);
  if (!isRecord(raw) || raw.faultlab !== VERSION || typeof raw.saved !== "number") return undefined;
  const [snapshot, word] = [readSnapshot(raw), (value: unknown) => anyText().read(value) ?? null];
  if (!snapshot) return undefined;
  const notes = {
    origins: listOf(anyText()).read(raw.origins) ?? [],
    example: word(raw.example),
    embed: word(raw.embed),
    excerpt: word(raw.excerpt) ?? "",
    replaced: stepList.read(raw.replaced) ?? [],
  };
  const name = word(raw.name) ?? stemOf(snapshot);
  const topic = raw.name === undefined ? "" : word(raw.topic);
  return { key, saved: raw.saved, snapshot, notes, name, topic, text };
}

/** `wanted`, or the first of `wanted 2`, `wanted 3`… that no other draft has. */
function freeTitle(wanted: string, others: Draft[]): string {
  const taken = new Set(others.map(({ name }) => name));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted} ${number}`;
  return name;
}

/** The newest first, each under a name of its own. */
export function listDrafts(): Draft[] {
  const keys =
    guarded(() => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))) ?? [];
  const drafts = keys.flatMap((key) => readDraft(key) ?? []).sort((a, b) => a.saved - b.saved);
  const named = drafts.filter(({ topic }) => topic !== "");
  for (const draft of drafts.filter(({ topic }) => topic === "")) {
    draft.name = freeTitle(draft.name, named);
    named.push(draft);
  }
  return drafts.reverse();
}

const allBut = (key: string) => listDrafts().filter((draft) => draft.key !== key);

export function deleteDraft({ key }: Draft) {
  localStorage.removeItem(key);
}

let own: Draft | null = null;

export const ownDraft = () => own;

/** Says which draft this tab goes on with. With none, its next save starts a new one. */
export function continueDraft(draft: Draft | null) {
  own = draft;
  // A frame shares this storage with the page around it.
  if (window === top) guarded(() => sessionStorage.setItem(OWN_KEY, draft?.key ?? ""));
}

/** The draft that this tab had before or, in a new tab, the newest that was not made in an embed. */
export function draftToResume(): Draft | undefined {
  const [drafts, key] = [listDrafts(), guarded(() => sessionStorage.getItem(OWN_KEY))];
  return drafts.find((draft) => draft.key === key) ?? drafts.find(({ notes }) => !notes.embed);
}

function write(draft: Omit<Draft, "text">): Draft | undefined {
  const { key, saved, name, topic, snapshot, notes } = draft;
  const text = JSON.stringify({ faultlab: VERSION, saved, name, topic, ...snapshot, ...notes });
  return guarded(() => {
    localStorage.setItem(key, text);
    return { ...draft, text };
  });
}

/** The name follows `subject`, where that is known, until the user gives one. */
export function saveDraft(snapshot: Snapshot, notes: Notes, subject?: string): Saving {
  if (isStorageBlocked()) return "blocked";
  const key = own && localStorage.getItem(own.key) === own.text ? own.key : PREFIX + randomKey();
  const topic = own?.topic === null ? null : (subject ?? own?.topic ?? "") || stemOf(snapshot);
  const name =
    key === own?.key && topic === own.topic
      ? own.name
      : freeTitle(topic ?? own?.name ?? "", allBut(key));
  const draft = write({ key, saved: Date.now(), snapshot, notes, name, topic });
  if (!draft) return "full";
  continueDraft(draft);
  return "saved";
}

export function renameDraft(key: string, wanted: string) {
  const draft = readDraft(key);
  const renamed = draft && write({ ...draft, name: freeTitle(wanted, allBut(key)), topic: null });
  if (renamed && own?.text === draft.text) own = renamed;
}
