import text from "@examples/checkout.vhd?raw";
import type { Entry } from "..";

export default {
  title: "An adder that is wrong once",
  summary: "A functional fault as equations, and the one output that must show it.",
  topic: "RTL faults",
  order: 10,
  files: [{ name: "checkout.vhd", text }],
  state: {
    setup: { model: "mutation", observe: "dearer" },
    rtl: { strategy: "bit-by-bit" },
    selection: { fault: "charge=200 when each=100,postage=5" },
    view: { open: "equations" },
  },
  steps: [
    "The adder gives 200 for 100 + 5, and only “dearer” is observed. The test finds a shop price between the right and the wrong sum.",
    "Open CNF and step through the bit slices in which the formula was solved.",
    "Under Options, hold member=0. No test is left, and the statements that hide the fault are marked.",
    "Type a fault of your own into the fault search, such as total=0 when count=3, and press Enter.",
  ],
  check: { press: ["CNF"], shows: /Bit \d/ },
} satisfies Entry;
