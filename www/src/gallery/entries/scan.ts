import text from "@examples/timer.vhd?raw";
import type { Entry } from "..";

export default {
  title: "Flip-flops and scan",
  summary: "Simulate a timer, test it through a scan chain, and take the testbench with you.",
  topic: "First steps",
  order: 60,
  files: [{ name: "timer.vhd", text }],
  state: { view: { open: "simulate" } },
  steps: [
    "Each column is a clock cycle. Click “load” or “tick” to change it, and watch “left” count down.",
    "Open Test generation, and press Generate tests. With full scan, each flip-flop is a column that a test loads and reads.",
    "Set Scan to None and generate again: the test must now reach every state through the inputs.",
  ],
  check: { press: ["Test generation", "Generate tests"], shows: /0 undecided.*VHDL testbench/s },
} satisfies Entry;
