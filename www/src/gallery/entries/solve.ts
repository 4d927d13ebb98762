import text from "@examples/checkout.vhd?raw";
import type { Entry } from "..";

export default {
  title: "Run a design backwards",
  summary: "Give an output and find the inputs, or verify a table of vectors.",
  topic: "RTL faults",
  order: 30,
  files: [{ name: "checkout.vhd", text }],
  state: {
    view: { open: "solve" },
    solve: {
      given: [
        { name: "total", value: "1001" },
        { name: "postage", value: "4" },
      ],
    },
    verify: {
      table: [
        "member price    offer    postage  count | total        dearer",
        "0      00001010 00001000 00000001 0010  | 000000010110 1",
        "1      00001010 00001000 00000001 0010  | 000000010010 1",
        "",
      ].join("\n"),
    },
  },
  steps: [
    "The total is given as 1001 and the postage as 4. The solver has factorised the total to find an order that fits.",
    "Give count the value 2. No order fits now, and the values that contradict one another are marked.",
    "Press Verify. The table's second row expects a wrong output.",
  ],
  check: { press: ["Verify"], shows: /disagrees in 1 of 2 rows/ },
} satisfies Entry;
