import { signal } from "@preact/signals";
import type { TestReport } from "@wasm";
import { flag, integer, namedText, oneOf, optional, typed } from "@/state/fields";
import { stored } from "@/state/stored";

export const options = stored("selftest", {
  description: typed("your description", optional(namedText)),
  method: oneOf("incremental", "published", "random"),
  fitness: oneOf("faults", "toggles"),
  target: oneOf("default", "rtl-bit", "stuck-at"),
  observePins: flag(),
  /** 0 leaves it to the method. */
  length: integer(0, 0, 100_000),
  evaluations: integer(100, 1, 100_000),
  model: oneOf("rtl", "gates"),
});

/** The verdicts that stand beside the source while the view is open. */
export const shownReport = signal<TestReport | null>(null);
