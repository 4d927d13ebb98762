// A program against each export and operation of the npm package. It is checked by tsc, and then run.
import { Refused, decode, load } from "faultlab";
import type { Design, Problem, Progress, RunOptions, Setup, Source, SourceFile, Summary, TestReport, Verdict } from "faultlab";

const NETLIST = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = AND(a, b)\ny = OR(a, n)\n";
const VHDL = `entity inverters is generic (width : positive);
  port (a : in bit_vector(width - 1 downto 0); y : out bit_vector(width - 1 downto 0)); end;
architecture rtl of inverters is begin y <= not a; end;`;

const file: SourceFile = await decode("absorb.bench", new TextEncoder().encode(NETLIST));
const design: Design = await load({ files: [file] });
const summary: Summary = design.summary;
const warnings: Problem[] = design.warnings;

const setup: Setup = { model: "stuck-at", scan: "full", seed: 2, observe: ["y"], set: [] };
const options: RunOptions = { onProgress: (progress: Progress) => progress.stage, signal: new AbortController().signal };
const faults = await design.run("faults", { setup });
const report: TestReport = await design.run("generate", { setup, effort: "high", check_proofs: true }, options);
const patterns = { name: "absorb.pat", text: report.table };
const graded = await design.run("grade", { patterns });
const explanation = await design.run("explain", { fault: "n /0", cnf: true, dimacs: true });
const verdict: Verdict = explanation.verdict;
const simulation = await design.run("simulate", { patterns: { name: "wrong.pat", text: "a b | y\n1 0 | 0\n" } });
const observed = { name: "device.pat", text: "a b | y\n1 0 | 0\n1 1 | 0\n0 1 | 0\n" };
const diagnosis = await design.run("diagnose", { observed, most: 3 });
const converted = await design.run("convert", { format: "verilog", insert_scan: false });
const exported = await design.run("export-patterns", { patterns, format: "vhdl-testbench" });
const stopped = await design.run("generate", {}, { signal: AbortSignal.abort() });
const refusal = await design.run("explain", { fault: "m /0" }).catch((error: unknown) => error);
design.free();

const source: Source = {
  files: [{ name: "inverters.vhd", text: VHDL }],
  top: "inverters",
  generics: [{ name: "width", value: "3" }],
  as_simulated: false,
};

console.log(
  JSON.stringify({
    summary: [summary.name, summary.language, summary.gates, warnings],
    inputs: (await load(source)).summary.inputs.map(({ name, width }) => [name, width]),
    faults: faults.names,
    verdicts: report.verdicts,
    graded: graded.faults.detected,
    explained: [verdict, explanation.dimacs?.includes("p cnf"), explanation.cnf?.solution],
    mismatches: simulation.mismatches.map(({ row, output, expected, actual }) => [row, output, expected, actual]),
    diagnosed: diagnosis.candidates.filter((it) => it.unexplained + it.mispredicted === 0).map((it) => it.fault),
    written: [converted.text.includes("module absorb"), exported.text.includes("entity absorb_tb")],
    stopped: stopped.stopped,
    refusal: refusal instanceof Refused && refusal.problems[0]?.code,
  }),
);
