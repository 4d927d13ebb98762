import text from "@examples/voter.vhd?raw";
import type { Entry } from "..";

export default {
  title: "A first test",
  summary: "One stuck net in a small voter, its test, and then tests for every fault.",
  topic: "First steps",
  order: 10,
  files: [{ name: "voter.vhd", text }],
  state: { selection: { fault: "either /1" } },
  steps: [
    "The fault “either /1” is the net “either” stuck at 1. The schematic shows inputs that expose it: 0/1 is the good and the faulty value.",
    "Pick other faults, or edit the VHDL. Everything follows.",
    "Press Generate tests to cover all faults with a few patterns.",
  ],
  check: { press: ["Generate tests"], shows: /100% coverage/ },
} satisfies Entry;
