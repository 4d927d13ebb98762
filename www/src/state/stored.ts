// State that travels in links, drafts and project files.
//
// One table of raw values is the truth, and a setting is a validated window on one cell of it. So a
// view that loads late finds its state, and the state of a view that never loads is passed on
// untouched.
import { computed } from "@preact/signals";
import { storedState, writeCell } from "./experiment";
import type { Field } from "./fields";
import { replacing } from "./undo";

export { storedState };

export interface Cell {
  readonly group: string;
  readonly key: string;
}

export interface Setting<T, F = Field<T>> extends Cell {
  value: T;
  readonly field: F;
}

type Settings<Shape extends Record<string, Field<unknown>>> = {
  readonly [K in keyof Shape]: Setting<Shape[K]["fallback"], Shape[K]>;
};

function write({ group, key, field }: Setting<unknown>, value: unknown) {
  writeCell(
    group,
    key,
    JSON.stringify(value) === JSON.stringify(field.fallback) ? undefined : value,
  );
}

function setting(group: string, key: string, field: Field<unknown>): Setting<unknown> {
  const raw = computed(() => storedState.value[group]?.[key]);
  const valid = computed(() => field.read(raw.value) ?? field.fallback);
  return {
    group,
    key,
    field,
    get value() {
      return valid.value;
    },
    set value(value) {
      if (value === valid.peek()) return;
      const verb =
        JSON.stringify(value) === JSON.stringify(field.fallback) ? "Cleared" : "Replaced";
      if (field.typedAs) replacing(`${verb} ${field.typedAs}.`, () => write(this, value));
      else write(this, value);
    },
  };
}

export const isSetting = <T>(of: { value: T }): of is Setting<T> => "field" in of;

/** Passes on what the person has typed, which replaces nothing. */
export function enter<T>(of: { value: T }, value: T) {
  if (!isSetting(of)) of.value = value;
  else if (value !== of.value) write(of, value);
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
