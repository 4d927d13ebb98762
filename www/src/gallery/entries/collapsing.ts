import text from "@examples/hidden_by_dominance.bench?raw";
import type { Entry } from "..";

export default {
  title: "When dominance misleads",
  summary: "A shorter fault list can drop the one fault that needed a row.",
  topic: "The textbook algorithms",
  order: 20,
  files: [{ name: "hidden_by_dominance.bench", text }],
  state: {
    view: { open: "collapsing" },
    collapsing: { collapse: "dominance" },
    selection: { fault: "both /1" },
  },
  steps: [
    "Dominance drops “both /1”, because every test of “left /1” or “right /1” detects it too.",
    "Press Generate tests. Those two faults are untestable, so nothing stands for “both /1”, and a warning says that the rows miss it.",
    "Choose Equivalence, which is always safe, and compare the lengths of the lists.",
  ],
  check: { press: ["Generate tests"], shows: /2 untestable.*misleads here/s },
} satisfies Entry;
