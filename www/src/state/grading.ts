// Grading the user's own table, and random rows to compare it with.
import { integer, text, typed } from "./fields";
import { setup } from "./setup";
import { stored } from "./stored";
import { Task } from "./task";
import { adopt, dropSet } from "./tests";

export const own = stored("grade", {
  patterns: typed("your patterns", text()),
  random: integer(100, 1, 1_000_000),
});

export const grading = new Task("grade");
export const randomGrading = new Task("grade");

export function gradeOwn() {
  const table = own.patterns.value;
  const request = { setup: setup.peek(), patterns: { name: "your vectors", text: table } };
  dropSet("graded");
  return adopt(grading.start(request), (report) => ({
    kind: "graded",
    from: () => (own.patterns.value === table ? "from your table" : "from your earlier table"),
    report,
    table,
    setup: request.setup,
    graded: true,
  }));
}

export function gradeRandom() {
  const request = { setup: setup.peek(), random: own.random.value };
  return adopt(randomGrading.start(request), (report) => ({
    kind: "random",
    from: () => "drawn at random",
    report,
    table: "",
    setup: request.setup,
    graded: true,
  }));
}
