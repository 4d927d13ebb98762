// State that travels in links, drafts and project files.
//
// One table of raw values is the truth, and a setting is a validated window on one cell of it. So a
// view that loads late finds its state, and the state of a view that never loads is passed on
// untouched.
import { computed, signal } from "@preact/signals";
import type { State } from "@/share/snapshot";
import type { Field } from "./fields";

export const storedState = signal<State>({});

export interface Setting<T, F = Field<T>> {
  value: T;
  readonly field: F;
}

type Settings<Shape extends Record<string, Field<unknown>>> = {
  readonly [K in keyof Shape]: Setting<Shape[K]["fallback"], Shape[K]>;
};

const without = <T>(table: Record<string, T> | undefined, key: string) =>
  Object.fromEntries(Object.entries(table ?? {}).filter(([other]) => other !== key));

function setting(group: string, key: string, field: Field<unknown>): Setting<unknown> {
  const raw = computed(() => storedState.value[group]?.[key]);
  const valid = computed(() => field.read(raw.value) ?? field.fallback);
  return {
    field,
    get value() {
      return valid.value;
    },
    set value(value) {
      if (value === valid.peek()) return;
      const all = storedState.peek();
      const cells = without(all[group], key);
      if (JSON.stringify(value) !== JSON.stringify(field.fallback)) cells[key] = value;
      storedState.value =
        Object.keys(cells).length > 0 ? { ...all, [group]: cells } : without(all, group);
    },
  };
}

/**
 * Settings that are read and written like signals. Names and defaults are part of the link format:
 * keep them.
 */
export function stored<Shape extends Record<string, Field<unknown>>>(
  group: string,
  shape: Shape,
): Settings<Shape> {
  const settings = Object.entries(shape).map(([key, field]) => [key, setting(group, key, field)]);
  return Object.fromEntries(settings) as Settings<Shape>;
}
