import text from "@examples/carry_skip.bench?raw";
import type { Entry } from "..";

export default {
  title: "A false path",
  summary:
    "The longest paths of a carry-skip adder, and the proof that no edge takes some of them.",
  topic: "Delay",
  order: 20,
  files: [{ name: "carry_skip.bench", text }],
  state: {
    setup: { model: "path" },
    delay: { delays: "xor=2, cin=3" },
    view: { open: "delay-paths" },
  },
  steps: [
    "Here an XOR takes two units and the carry comes in late, so the ripple from cin to cout is the longest path.",
    "Press Test these paths. That path is untestable: whenever the carry could ripple, the adder skips.",
    "Press “show” beside a path to see it on the schematic.",
  ],
  check: { press: ["Test these paths"], shows: /Robust tests/ },
} satisfies Entry;
