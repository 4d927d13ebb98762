// The course. Progress and hand-ins know a lesson by its id, so that never changes.
import type { Model, Scan } from "@wasm";
import type { Plan } from "../make";
import { withoutBodies } from "../skeleton";
import { COURSE_PREFIX, EXTRAS } from "../state";

const DESIGNS = import.meta.glob<string>("./designs/*", {
  eager: true,
  query: "?raw",
  import: "default",
});

export interface Lesson extends Plan {
  summary: string;
}

interface Outline extends Pick<Lesson, "id" | "title" | "summary" | "task" | "kind"> {
  design: string;
  choices?: object;
  setup?: { model?: Model; scan?: Scan };
  views?: string[];
  /** What the student starts from, given the right text. */
  start?: (text: string) => string;
}

function lesson({ design: name, setup = {}, views = [], start, ...outline }: Outline): Lesson {
  const text = DESIGNS[`./designs/${name}`] ?? "";
  const files = start && [{ name, text: start(text) }];
  return {
    ...outline,
    id: COURSE_PREFIX + outline.id,
    choices: files ? { start: files } : outline.choices,
    views: files ? [...views, EXTRAS.editing] : views,
    source: { files: [{ name, text }] },
    files,
    setup,
    state: { setup },
  };
}

const OUTLINES: Outline[] = [
  {
    id: "first-test",
    title: "Your first test",
    summary: "Activate a fault, and carry its effect to an output.",
    task: "The net `opened` is stuck at 0. A **test** is a row of inputs for which the faulty circuit's output differs from the good one's. First make the net differ, then let the difference through each gate. Click a bit to change it: the drawing shows *good/faulty* values.",
    design: "alarm.bench",
    kind: "find-test",
    choices: { fault: "opened /0" },
  },
  {
    id: "branch",
    title: "A fault on one branch",
    summary: "A net that feeds two gates can fail at just one of them.",
    task: "The net `b` feeds two gates, and only its branch into `right` is stuck at 1. The other gate still sees the true value.",
    design: "differ.bench",
    kind: "find-test",
    choices: { fault: "b->right /1" },
  },
  {
    id: "redundancy",
    title: "A stubborn fault",
    summary: "What activating a fault needs may be what blocks it.",
    task: "Write down what the inputs must be to activate this fault, and what the other inputs of the last gate must be to let it through. Can you have both?",
    design: "pump.bench",
    kind: "find-test",
    choices: { fault: "agreed /0" },
  },
  {
    id: "coverage",
    title: "Cover every fault",
    summary: "One row detects many faults, so few rows are needed.",
    task: "This subtractor has eight possible rows, and needs fewer. Add rows, and press **Check** to see which faults are left. Then aim each new row at one of them.",
    design: "subtractor.bench",
    kind: "reach-coverage",
    choices: { percent: 100, rows: 5 },
  },
  {
    id: "compaction",
    title: "Three rows for a parity tree",
    summary: "Use a circuit's structure to make its test short.",
    task: "An XOR gate passes every change, so each fault that is activated here is also seen. Every net must therefore be 0 in some row and 1 in another. Start at the output, and work back.",
    design: "parity.bench",
    kind: "reach-coverage",
    choices: { percent: 100, rows: 3 },
  },
  {
    id: "diagnosis",
    title: "Which fault is it?",
    summary: "Read a failing device's responses.",
    task: "This comparator failed its test. Which outputs are wrong, and which nets feed them all? A suspect must explain the rows that pass as well as those that fail. Write a fault as `same0 /1`, or pick it in the list.",
    design: "comparator.bench",
    kind: "name-fault",
    choices: { fault: "same1 /1" },
    views: [EXTRAS.faultList],
  },
  {
    id: "own-device",
    title: "A device of your own",
    summary: "The fault is drawn from your name.",
    task: "Your multiplier has one stuck-at fault, and your neighbour's most likely has another. The rows that fail have something in common: look for a net that has the same value in all of them.",
    design: "multiplier.bench",
    kind: "name-fault",
    choices: {},
    views: [EXTRAS.faultList],
  },
  {
    id: "scan",
    title: "A counter with scan",
    summary: "Scan makes flip-flops into inputs and outputs.",
    task: "With **scan**, a test loads any value into the flip-flops `q0` to `q2`, and reads what they capture. One row is then enough, as in a circuit without memory.",
    design: "counter.bench",
    kind: "find-test",
    choices: { fault: "c2 /0" },
  },
  {
    id: "no-scan",
    title: "The same counter without scan",
    summary: "Now the test must find its own way to the state.",
    task: "The fault is the same, but each row is now one clock cycle, the count starts unknown, and only `full` can be seen. How many rows does it take without scan?",
    design: "counter.bench",
    kind: "find-test",
    choices: { fault: "c2 /0" },
    setup: { scan: "none" },
  },
  {
    id: "transition",
    title: "A slow gate",
    summary: "A delay fault needs two rows.",
    task: "The net `intruder` is slow to rise. The first row sets it low. The second makes it rise, and lets the late change reach the output.",
    design: "alarm.bench",
    kind: "find-test",
    choices: { fault: "intruder /rise" },
    setup: { model: "transition" },
  },
  {
    id: "write",
    title: "Write a priority encoder",
    summary: "Your VHDL is proved right, or shown where it is wrong.",
    task: 'Write the architecture. `winner` is the number of the highest bit of `request` that is 1, and `"00"` if none is. `busy` is 1 if any bit is.',
    design: "priority.vhd",
    kind: "write-vhdl",
    views: ["simulate"],
    start: withoutBodies,
  },
  {
    id: "repair",
    title: "Repair a sequence detector",
    summary: "Read a counterexample, and find the wrong transition.",
    task: "`found` should be 1 in the cycle after `data` has been 1, 1, 0, 1. Two such sequences may overlap. Press **Check** for the shortest run in which this text is wrong.",
    design: "detector.vhd",
    kind: "write-vhdl",
    views: ["simulate"],
    start: (text) => text.replace("when s1101 => state <= s11;", "when s1101 => state <= s1;"),
  },
  {
    id: "mutants",
    title: "Catch the mutants",
    summary: "Stimulus is good if it exposes small design errors.",
    task: "A **mutant** is the design with one small error. Click your rows together, or write a testbench, run it in your simulator, and drop the VCD file here.",
    design: "car_park.vhd",
    kind: "catch-mutants",
    choices: {
      mutants: [
        "line 21: drop cars",
        "line 22: < becomes <=",
        "line 22.2: and becomes or",
        "line 24: and becomes or",
        "line 24: > becomes >=",
        "line 25: - becomes +",
      ],
      rows: 40,
    },
    setup: { model: "mutation", scan: "none" },
  },
  {
    id: "testbench",
    title: "A test that checks",
    summary: "Stimulus catches nothing unless the outputs are compared.",
    task: "Give the outputs that you expect as well as the inputs; X leaves a bit unchecked. The good design must pass. Errors like to hide at the boundaries.",
    design: "limiter.vhd",
    kind: "catch-mutants",
    choices: {
      mutants: [
        "line 8: level[2] stuck at 1",
        "line 9: limited[1] stuck at 1",
        "line 18: condition always false",
        "line 18: < becomes <=",
        "line 21: condition always false",
        "line 21: > becomes >=",
      ],
      rows: 4,
      expects: true,
    },
    setup: { model: "mutation", scan: "none" },
  },
];

export const COURSE = OUTLINES.map(lesson);
