// What the reader may see and do. A plugin narrows it, as an exercise does to keep its answer back.
import { computed, signal } from "@preact/signals";

export interface Allowed {
  /** The ids of the views that may be opened, in the order of their tabs, or null for all. */
  views: string[] | null;
  source: boolean;
  /** Changing the source. */
  editing: boolean;
  faultList: boolean;
  /** The picked fault's verdict, and the reasons for it. */
  verdicts: boolean;
  /** Generate tests, and its key. */
  generate: boolean;
  /** The fault model, scan, the options, the top and the generics. */
  options: boolean;
}

/** It may read signals. What it leaves out stays allowed. */
export type Restriction = () => Partial<Allowed> | null;

/** The registry fills this, so that state which the plugins import can read `allowed`. */
export const restrictions = signal<Restriction[]>([]);

export const allowed = computed<Allowed>(() => {
  const all = restrictions.value.map((restriction) => restriction() ?? {});
  const has = (key: Exclude<keyof Allowed, "views">) => all.every((one) => one[key] !== false);
  const [first, ...others] = all.flatMap(({ views }) => (views ? [views] : []));
  return {
    views: first?.filter((id) => others.every((views) => views.includes(id))) ?? null,
    source: has("source"),
    editing: has("editing"),
    faultList: has("faultList"),
    verdicts: has("verdicts"),
    generate: has("generate"),
    options: has("options"),
  };
});
