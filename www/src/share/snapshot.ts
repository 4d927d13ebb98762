// A whole experiment as plain data: what links, drafts and project files hold.
import { isRecord, listOf, namedText } from "@/state/fields";

/** Raw settings by group and name. Each is validated by whoever declares it. */
export type State = Record<string, Record<string, unknown>>;

/** The packed outcomes of long runs, by the key of each. Links leave them out. */
export type Results = Record<string, string>;

export interface Snapshot {
  files: { name: string; text: string }[];
  state: State;
  results?: Results;
}

export const VERSION = 1;
const MOST_FILES = 1000;
const MOST_DEPTH = 8;

/** Its message is for the user. */
export class Unreadable extends Error {}

export const tooNew = (what: string) =>
  new Unreadable(
    `This ${what} was made by a newer FaultLab. Reload the page, or open it where it was made.`,
  );

/** Deep nesting would overflow the stack when the state is written out again. */
function isShallow(raw: unknown, depth: number): boolean {
  if (typeof raw !== "object" || raw === null) return true;
  return depth > 0 && Object.values(raw).every((value) => isShallow(value, depth - 1));
}

export const withUnixLines = (text: string) => text.replace(/\r\n?/g, "\n");

/**
 * `wanted`, or the first of `wanted-2`, `wanted-3`… that is not taken, with the extension kept
 * last.
 */
export function freeName(wanted: string, taken: { name: string }[]): string {
  const names = new Set(taken.map(({ name }) => name));
  let name = wanted;
  for (let number = 2; names.has(name); number++)
    name = wanted.replace(/(\.[^.]*)?$/, `-${number}$1`);
  return name;
}

export function readState(raw: unknown): State | undefined {
  if (!isRecord(raw) || !isShallow(raw, MOST_DEPTH)) return undefined;
  const groups = Object.entries(raw).flatMap(([name, cells]) =>
    isRecord(cells) ? [[name, cells] as const] : [],
  );
  return Object.fromEntries(groups);
}

export function readSnapshot(raw: unknown): Snapshot | undefined {
  if (!isRecord(raw)) return undefined;
  const state = readState(raw.state);
  const given = listOf(namedText, MOST_FILES).read(raw.files);
  if (!state || !given?.length) return undefined;
  const files: Snapshot["files"] = [];
  for (const { name, text } of given) {
    files.push({
      name: freeName(name.slice(0, 200) || "design.vhd", files),
      text: withUnixLines(text),
    });
  }
  const results = Object.entries(isRecord(raw.results) ? raw.results : {}).flatMap(
    ([key, packed]) => (typeof packed === "string" ? [[key, packed] as const] : []),
  );
  return { files, state, ...(results.length > 0 && { results: Object.fromEntries(results) }) };
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function writeProject(snapshot: Snapshot): string {
  return JSON.stringify({ faultlab: VERSION, ...snapshot }, null, 1);
}

export const isProject = (text: string) => /^\s*\{\s*"faultlab"\s*:/.test(text);

export function readProject(text: string): Snapshot {
  const raw = parseJson(text);
  if (isRecord(raw) && typeof raw.faultlab === "number" && raw.faultlab > VERSION)
    throw tooNew("project file");
  const snapshot = readSnapshot(raw);
  if (!snapshot)
    throw new Unreadable("This project file is cut off or damaged. Ask for a new copy.");
  return snapshot;
}
