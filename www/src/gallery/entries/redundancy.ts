import text from "@examples/multiplexer.bench?raw";
import type { Entry } from "..";

export default {
  title: "A fault with no test",
  summary: "A redundant gate hides a fault for ever, and the solver proves it.",
  topic: "First steps",
  order: 30,
  files: [{ name: "multiplexer.bench", text }],
  state: { selection: { fault: "hold /0" }, view: { open: "cnf" } },
  steps: [
    "“hold /0” is untestable: its clauses are unsatisfiable. Press Next step to see why: activation needs a and b both 1, and then another term already makes y 1.",
    "Press Generate tests. Coverage stays below 100%, yet no fault is undecided.",
    "Delete the gate “hold” and its use in y, and generate again.",
  ],
  check: { press: ["Generate tests"], shows: /1 untestable.*0 undecided/s },
} satisfies Entry;
