import text from "@examples/nand_network.bench?raw";
import type { Entry } from "..";

export default {
  title: "Fault simulation, three ways",
  summary: "Parallel words, deductive lists and critical paths find the same faults.",
  topic: "The textbook algorithms",
  order: 40,
  files: [{ name: "nand_network.bench", text }],
  state: { view: { open: "fault-simulation" }, trace: { bits: "1110" } },
  steps: [
    "Press Next step. The list of a net holds the faults that would change its value.",
    "Choose critical path tracing. It works back from the output, and must try each stem, since branches can cancel.",
    "Click an input to change the row.",
  ],
  check: { press: ["To the end"], shows: /lists of the outputs together are detected/ },
} satisfies Entry;
