import text from "@examples/multiplexer.bench?raw";
import type { Entry } from "..";

export default {
  title: "Delay tests of a formula",
  summary: "Type a Boolean function, and read all its tests off its decision diagram.",
  topic: "Delay",
  order: 40,
  files: [{ name: "multiplexer.bench", text }],
  state: { delay: { function: "y = x1 x2 x4 + x3" }, view: { open: "delay-bdd" } },
  steps: [
    "Each row is a pair of vectors that differ in one input and in the output. Pick one to see where the two part in the diagram.",
    "Type another function and press Enter. Clear the field to see the design in the editor instead.",
  ],
  check: { press: [], shows: /1100 → 1101/ },
} satisfies Entry;
