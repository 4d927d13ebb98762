// The present experiment as raw data. The other modules of state/ are windows on it.
import { signal } from "@preact/signals";
import type { SourceFile } from "@wasm";
import type { Results, State } from "@/share/snapshot";

export const files = signal<SourceFile[]>([]);

export const storedState = signal<State>({});

export const results = signal<Results>({});

/**
 * Counts the experiments that have been opened. What belongs to one of them ends when this changes.
 */
export const opened = signal(0);

/** Looking around changes only these groups. That is no work: it has no draft and no Undo. */
const LOOKING = ["view", "layout", "selection", "editor", "run"];

const groupsOf = (state: State, isLooking: boolean): State =>
  Object.fromEntries(
    Object.entries(state).filter(([group]) => LOOKING.includes(group) === isLooking),
  );

export const lookingOf = (state: State) => groupsOf(state, true);

export const workOf = (state: State) => groupsOf(state, false);

export const without = <T>(table: Record<string, T> | undefined, key: string) =>
  Object.fromEntries(Object.entries(table ?? {}).filter(([other]) => other !== key));

/** Undefined takes the cell away, which leaves its setting at the default. */
export function writeCell(group: string, key: string, value: unknown) {
  const all = storedState.peek();
  const cells = without(all[group], key);
  if (value !== undefined) cells[key] = value;
  storedState.value =
    Object.keys(cells).length > 0 ? { ...all, [group]: cells } : without(all, group);
}
