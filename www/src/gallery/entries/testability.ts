import text from "@examples/nand_network.bench?raw";
import type { Entry } from "..";

export default {
  title: "SCOAP and COP",
  summary: "Estimate which nets are hard to test, and see where the estimate goes wrong.",
  topic: "The textbook algorithms",
  order: 10,
  files: [{ name: "nand_network.bench", text }],
  state: { view: { open: "testability" } },
  steps: [
    "Each net shows its costs: to set it to 0, to set it to 1, and to see it. Click “m” to see how they add up.",
    "Compare the columns COP and Measured. COP takes the inputs of a gate to be independent, but “p” and “q” are not.",
    "Choose another measure. The source shows it too.",
  ],
  check: { press: [], shows: /Measured.*measured on all 16 rows/s },
} satisfies Entry;
