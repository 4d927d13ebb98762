// The run that evolves or grades a program, which is saved with the experiment.
import type { EvolveSelfTest, InstructionCoverage, SelfTest, SelfTestLine } from "@wasm";
import { namedText, optional, text } from "@/state/fields";
import { KeptRun, anyNumber, having, many, tally, testReport } from "@/state/kept-run";

const instruction = having<InstructionCoverage>({
  name: text(),
  uses: anyNumber,
  macros: anyNumber,
  rtl: optional(anyNumber),
  gates: optional(anyNumber),
});

export const task = new KeptRun("self-test", {
  key: "selftest",
  series: ["rtl-bit", "stuck-at", "round", "lower-population", "upper-population"],
  request: having<EvolveSelfTest>({ isa: namedText, program: optional(namedText) }),
  result: having<SelfTest>({
    rtl: testReport,
    gates: testReport,
    listing: text(),
    images: many(namedText),
    results: text(),
    testbench: text(),
    instructions: many(instruction),
    lines: many(having<SelfTestLine>({ file: text(), line: anyNumber, rtl: tally, gates: tally })),
    csv: text(),
    macros: anyNumber,
    words: anyNumber,
    cycles: anyNumber,
    evaluations: anyNumber,
  }),
});
