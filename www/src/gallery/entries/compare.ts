import text from "@examples/traffic_light.vhd?raw";
import type { Entry } from "..";

const edited = text.replace("elsif elapsed /= 7 then", "else");

export default {
  title: "Did my edit change anything?",
  summary: "A line that looks needless is taken out, and the shortest proof of the harm is found.",
  topic: "First steps",
  order: 60,
  files: [{ name: "traffic_light.vhd", text: edited }],
  state: {
    compare: { files: [{ name: "before.vhd", text }], reference: "other" },
    view: { open: "compare" },
  },
  steps: [
    "The counter in line 76 used to stop at 7. Compare shows a sequence in which that matters.",
    "Replace the else of that line by: elsif elapsed < 7 then. Compare again, for a proof that this is the old design.",
    "Is it still the same if the counter stops at 6? And at 5?",
  ],
  check: { press: [], shows: /with before\.vhd/ },
} satisfies Entry;
