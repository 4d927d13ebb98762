import text from "@examples/adder.bench?raw";
import observed from "@examples/adder_failing.pat?raw";
import type { Entry } from "..";

export default {
  title: "Diagnose a broken adder",
  summary: "From a few wrong sums back to the net that is at fault.",
  topic: "First steps",
  order: 50,
  files: [{ name: "adder.bench", text }],
  state: { diagnose: { observed }, view: { open: "diagnose" } },
  steps: [
    "The table holds what a device answered. Which sums are wrong, and what have they in common?",
    "Press Find the fault. Click a candidate to see its line in the source.",
    "Make up a faulty device gives you a new puzzle.",
  ],
  check: { press: ["Find the fault"], shows: /One fault explains them exactly.*t0 \/0/s },
} satisfies Entry;
