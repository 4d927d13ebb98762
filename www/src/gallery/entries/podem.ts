import text from "@examples/nand_network.bench?raw";
import type { Entry } from "..";

export default {
  title: "PODEM and the D-algorithm",
  summary: "Follow each objective, implication and backtrack, or decide for yourself.",
  topic: "The textbook algorithms",
  order: 30,
  files: [{ name: "nand_network.bench", text }],
  state: { view: { open: "search" }, selection: { fault: "p /1" } },
  steps: [
    "Press Next step. PODEM aims for a value, traces it back to an input, and simulates forwards. One of its decisions will fail.",
    "Choose the D-algorithm. It decides inner nets too, and must justify them afterwards.",
    "Under “Who chooses”, pick “I do”. Make a bad decision, and see how the search recovers.",
  ],
  check: { press: ["To the end"], shows: /That is a test.*detected/s },
} satisfies Entry;
