// How far this browser's user has come in the course.
import { signal } from "@preact/signals";
import { guarded } from "@/share/drafts";
import { type Snapshot, parseJson, readSnapshot } from "@/share/snapshot";
import { isRecord } from "@/state/fields";
import { COURSE_PREFIX } from "../state";

export interface Progress {
  /** The best so far. */
  score: number;
  /** The work that was last checked. */
  work?: Snapshot;
}

const keyOf = (id: string) => `faultlab.${id}`;

/** Where storage is blocked, progress lasts as long as the page. */
const ofThisVisit = signal<Record<string, Progress>>({});

export function progressOf(id: string): Progress | undefined {
  const raw = parseJson(guarded(() => localStorage.getItem(keyOf(id))) ?? "");
  const here = ofThisVisit.value[id];
  if (!isRecord(raw) || typeof raw.score !== "number") return here;
  return {
    score: Math.max(raw.score, here?.score ?? 0),
    work: here?.work ?? readSnapshot(raw.work),
  };
}

export function recordProgress(id: string, score: number, work: Snapshot) {
  if (!id.startsWith(COURSE_PREFIX)) return;
  const progress = { score: Math.max(score, progressOf(id)?.score ?? 0), work };
  ofThisVisit.value = { ...ofThisVisit.peek(), [id]: progress };
  guarded(() => localStorage.setItem(keyOf(id), JSON.stringify(progress)));
}

export function forgetProgress(ids: string[]) {
  for (const id of ids) guarded(() => localStorage.removeItem(keyOf(id)));
  ofThisVisit.value = {};
}
