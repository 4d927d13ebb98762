import text from "@examples/divider.bench?raw";
import type { Entry } from "..";

export default {
  title: "A forgotten reset",
  summary: "Two flip-flops never leave the unknown state, and hide most of the faults.",
  topic: "Without scan",
  order: 20,
  files: [{ name: "divider.bench", text }],
  state: { setup: { scan: "none" }, view: { open: "patterns" } },
  steps: [
    "Press Generate tests. A warning names the flip-flops that no sequence makes known.",
    "Clear them too: write “low = DFF(kept_low)” and “kept_low = AND(next_low, running)”, and the same for “high”.",
    "Generate tests again, or switch to full scan, and compare the coverage.",
  ],
  check: { press: ["Generate tests"], shows: /never leave the unknown state: low, high/ },
} satisfies Entry;
