import description from "@examples/risc16.toml?raw";
import text from "@examples/risc16.vhd?raw";
import type { Entry } from "..";

export default {
  title: "A register machine",
  summary:
    "A 16-bit processor with separate memories, and how well its RTL faults stand for its gates.",
  topic: "Self-test",
  order: 20,
  files: [{ name: "risc16.vhd", text }],
  state: {
    view: { open: "self-test" },
    selftest: { description: { name: "risc16.toml", text: description }, target: "rtl-bit" },
  },
  steps: [
    "Press Evolve. The search aims at RTL bit faults only, and the program is then graded on the gates as well.",
    "Set “Aim at” to “Usual for the method” and evolve again: a longer program takes the gate-level faults that were left.",
    "Choose “Best of random programs”, with as many words, to see what evolution gains.",
  ],
  check: { press: ["Evolve"], shows: /RTL bit coverage/ },
} satisfies Entry;
