import text from "@examples/multiplexer.bench?raw";
import type { Entry } from "..";

export default {
  title: "A short between two nets",
  summary: "To show a bridge, a test must drive its two nets apart.",
  topic: "The textbook algorithms",
  order: 60,
  files: [{ name: "multiplexer.bench", text }],
  state: {
    setup: { model: "bridging" },
    bridging: { pairs: "a, s; take_a, take_b" },
    selection: { fault: "wired-and(a, s)" },
  },
  steps: [
    "The test gives “a” and “s” different values, and the short pulls one of them to 0.",
    "Press Generate tests. A wired-OR between “take_a” and “take_b” is untestable, since the gate that reads them is an OR already.",
    "In Options, name other nets, or none to get a sample. Nets that depend on each other are refused.",
  ],
  check: { press: ["Generate tests"], shows: /7 of 8 detected.*1 untestable/s },
} satisfies Entry;
