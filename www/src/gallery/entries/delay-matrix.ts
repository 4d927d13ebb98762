import text from "@examples/alarm_clock.vhd?raw";
import type { Entry } from "..";

export default {
  title: "From every input to every output",
  summary:
    "Delay tests that need no knowledge of the paths inside, and the inputs that they cannot hold.",
  topic: "Delay",
  order: 30,
  files: [{ name: "alarm_clock.vhd", text }],
  state: { setup: { model: "io-delay" }, view: { open: "delay-matrix" } },
  steps: [
    "Press Fill the matrix. Each cell has four faults: the input rises or falls, and the output rises or falls.",
    "The timer never stands still, so most tests must let other bits change too. Click a triangle to see which.",
    "Click a fault below the matrix to see its test on the schematic.",
  ],
  check: { press: ["Fill the matrix"], shows: /releases count/ },
} satisfies Entry;
