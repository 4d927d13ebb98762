// Drafts in the browser's storage, one key each.
//
// A tab overwrites a draft only if that still holds what the tab last saw there. Otherwise another
// tab has written it, and this one goes on under a new key.
import { isRecord } from "@/state/fields";
import { type Snapshot, VERSION, parseJson, readSnapshot } from "./snapshot";

const PREFIX = "faultlab.draft.";
const OWN_KEY = "faultlab.own-draft";

export interface Draft {
  key: string;
  saved: number;
  snapshot: Snapshot;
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

function readDraft(key: string): Draft[] {
  const text = localStorage.getItem(key) ?? "";
  const raw = parseJson(text);
  if (!isRecord(raw) || raw.faultlab !== VERSION || typeof raw.saved !== "number") return [];
  const snapshot = readSnapshot(raw);
  return snapshot ? [{ key, saved: raw.saved, snapshot, text }] : [];
}

/** The newest first. */
export function listDrafts(): Draft[] {
  const keys =
    guarded(() => Object.keys(localStorage).filter((key) => key.startsWith(PREFIX))) ?? [];
  return keys.flatMap(readDraft).sort((a, b) => b.saved - a.saved);
}

export function deleteDraft({ key }: Draft) {
  localStorage.removeItem(key);
}

let own: Pick<Draft, "key" | "text"> | null = null;

/** Says which draft this tab goes on with. With none, its next save starts a new one. */
export function continueDraft(draft: typeof own) {
  own = draft;
  guarded(() => {
    sessionStorage.setItem(OWN_KEY, draft?.key ?? "");
  });
}

/** The draft that this tab had before a reload or, in a new tab, the newest. */
export function draftToResume(): Draft | undefined {
  const [drafts, key] = [listDrafts(), guarded(() => sessionStorage.getItem(OWN_KEY))];
  return drafts.find((draft) => draft.key === key) ?? drafts[0];
}

export function saveDraft(snapshot: Snapshot): Saving {
  if (isStorageBlocked()) return "blocked";
  const text = JSON.stringify({ faultlab: VERSION, saved: Date.now(), ...snapshot });
  const isOurs = own !== null && localStorage.getItem(own.key) === own.text;
  const key =
    own && isOurs ? own.key : PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");
  try {
    localStorage.setItem(key, text);
  } catch {
    return "full";
  }
  continueDraft({ key, text });
  return "saved";
}
