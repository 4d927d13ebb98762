import text from "@examples/carry_skip.bench?raw";
import type { Entry } from "..";

export default {
  title: "A slow gate misses the clock",
  summary: "Two vectors send an edge along a path, and the clock comes before it does.",
  topic: "Delay",
  order: 10,
  files: [{ name: "carry_skip.bench", text }],
  state: {
    setup: { model: "path" },
    selection: { fault: "a0->g0->c1->t1->c2->rippled->cout /rise" },
    view: { open: "delay-timing" },
  },
  steps: [
    "The second vector makes a0 rise, and the edge runs through six gates to cout. One of them is slow, so the clock still samples the old value.",
    "Drag Extra delay down until the defect hides in the slack before the clock.",
    "Open Path to see the same edge on the schematic, and CNF for the formula of both vectors.",
  ],
  check: { press: [], shows: /misses the clock/ },
} satisfies Entry;
