import text from "@examples/timer.vhd?raw";
import type { Entry } from "..";

export default {
  title: "What if this line were wrong?",
  summary: "Slips of the pen in a timer, each with the sequence that exposes it.",
  topic: "RTL faults",
  order: 20,
  files: [{ name: "timer.vhd", text }],
  state: {
    setup: { model: "mutation", scan: "none" },
    selection: { fault: "line 28: - becomes +" },
    view: { open: "control-flow" },
  },
  steps: [
    "The timer counts up where it should count down. Move the slider to follow the test through the statements, row by row.",
    "Click a number beside the source to pick a fault of that line.",
    "Data flow shows one signal's assignments, and Faulty VHDL gives the file with the fault in it.",
    "Press Generate tests, and the numbers beside the source become each line's coverage.",
  ],
  check: { press: ["Data flow", "Faulty VHDL"], shows: /left <= left \+ 1/ },
} satisfies Entry;
