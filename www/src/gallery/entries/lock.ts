import text from "@examples/lock.vhd?raw";
import type { Entry } from "..";

export default {
  title: "A shift input for a lock",
  summary:
    "One more input takes a combination lock to any state in at most five clocks, even out of its alarm.",
  topic: "State machines",
  order: 10,
  files: [{ name: "lock.vhd", text }],
  state: { view: { open: "state-machine" } },
  steps: [
    "The blue arcs are the shift cycle: while Sh is 1, the lock follows them whatever its keys say. “alarm” is a trap, which only a reset left before.",
    "Drag a state to another place in the cycle, or change the encoding. The cost in gate inputs follows.",
    "Read the diff and the experiment below, then press Apply to put Sh into the VHDL.",
  ],
  check: { press: ["Apply"], shows: /is now in the source/ },
} satisfies Entry;
