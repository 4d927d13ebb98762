import text from "@examples/adder.bench?raw";
import type { Entry } from "..";

const patterns = `a1 a0 b1 b0 cin
0  0  0  0  0
0  1  0  1  0
1  1  1  1  1
`;

export default {
  title: "Grade your own vectors",
  summary: "Three sums that look thorough miss a good part of an adder's faults.",
  topic: "First steps",
  order: 40,
  files: [{ name: "adder.bench", text }],
  state: { grade: { patterns }, view: { open: "grade" } },
  steps: [
    "Press Grade. The margin of the source shows which gates these three rows leave untested.",
    "No row has a and b differ, so no carry is ever passed on. Add rows, and grade again.",
    "Can you reach 100% with as few rows as Generate tests needs?",
  ],
  check: { press: ["Grade"], shows: /with 3 patterns.*[1-9]\d* missed/s },
} satisfies Entry;
