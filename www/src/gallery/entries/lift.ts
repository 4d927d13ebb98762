import text from "@examples/checkout.vhd?raw";
import type { Entry } from "..";

export default {
  title: "An adder's test inside a design",
  summary: "A complete gate-level test of one operator, lifted to the design's inputs and outputs.",
  topic: "RTL faults",
  order: 40,
  files: [{ name: "checkout.vhd", text }],
  state: { view: { open: "lift" }, lift: { operator: "line 28: +" } },
  steps: [
    "Press Lift its test. Each wrong sum that a faulty gate of the adder gives becomes a functional fault.",
    "Under Options, observe only “dearer” and hold member=0, then lift again to see which patterns stop working.",
    "Click a functional fault to see its equations.",
  ],
  check: { press: ["Lift its test"], shows: /applied and observed/ },
} satisfies Entry;
