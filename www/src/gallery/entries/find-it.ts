import text from "@examples/adder.bench?raw";
import type { Entry } from "..";

export default {
  title: "Find a test yourself",
  summary:
    "Set the inputs of an adder until a fault in its carry shows, with hints if you want them.",
  topic: "First steps",
  order: 20,
  files: [{ name: "adder.bench", text }],
  state: { selection: { fault: "t0 /0" }, view: { open: "practice" } },
  steps: [
    "The net t0 is stuck at 0. Click inputs until t0 would be 1 in a good adder: that activates the fault.",
    "Then let the difference through to an output. The orange wires show how far it gets.",
    "Stuck? Hint says what to aim for, and a second hint names an input.",
  ],
  check: { press: ["Hint", "Solver's answer", "Apply"], shows: /Detected: / },
} satisfies Entry;
