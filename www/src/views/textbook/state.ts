// What links keep of the textbook views. This is in the first download.
import { signal } from "@preact/signals";
import type { Collapse } from "@wasm";
import { flag, integer, listOf, oneOf, text, typed } from "@/state/fields";
import { stored } from "@/state/stored";

export const { collapse } = stored("collapsing", {
  collapse: oneOf<Collapse>("equivalence", "none", "dominance", "checkpoint"),
});

export const testability = stored("testability", {
  measure: oneOf("scoap", "cc0", "cc1", "co", "cycles", "p1", "observability"),
  withoutScan: flag(),
});

/** Whether the source's gutter shows the measure. */
export const isMeasuring = signal(false);

export const search = stored("search", {
  algorithm: oneOf("podem", "d"),
  guidance: oneOf("scoap", "first", "own"),
  /** The student's decisions, and the search that they were made in. */
  choices: listOf(text()),
  choicesFor: text(),
});

export const simulation = stored("trace", {
  method: oneOf("deductive", "parallel", "critical-path"),
  bits: typed("your row", text()),
});

/** The step that each trace shows. Stepping is only looking, so these go with the view. */
export const steps = stored("view", {
  searchStep: integer(0, 0, 100_000),
  traceStep: integer(0, 0, 100_000),
});
