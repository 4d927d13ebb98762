import description from "@examples/acc8.toml?raw";
import text from "@examples/acc8.vhd?raw";
import type { Entry } from "..";

export default {
  title: "A processor tests itself",
  summary: "Evolve an assembly program that exposes the faults of an 8-bit accumulator machine.",
  topic: "Self-test",
  order: 10,
  files: [{ name: "acc8.vhd", text }],
  state: {
    view: { open: "self-test" },
    selftest: { description: { name: "acc8.toml", text: description } },
  },
  steps: [
    "acc8.toml gives each instruction an encoding and a template. Open “The macros” to see what the templates make of them.",
    "Press Evolve. The lower level finds each macro's operands, the upper level combines macros, and the program grows.",
    "Beside the source, each line then shows how many of its faults change what the program stores.",
  ],
  check: { press: ["Evolve"], shows: /RTL bit coverage/ },
} satisfies Entry;
