// What a finished program achieves, and its files.
import type { InstructionCoverage, SelfTest, SelfTestLine, Tally } from "@wasm";
import { Download } from "@/components/Download";
import { ReportDownloads } from "@/components/Exports";
import { type Column, Table } from "@/components/Table";
import { Figures, Section, SourceLink } from "@/components/basics";
import { SelectField } from "@/components/fields";
import { count, percent } from "@/components/format";
import { files as sourceFiles } from "@/state/source";
import { options } from "./state";

const MODELS = { rtl: "RTL bit faults", gates: "Gate-level faults" };

const open = ({ total, untestable }: Tally) => total - untestable;
export const shareOf = (detected: number, of: Tally) =>
  open(of) > 0 ? (100 * detected) / open(of) : 100;
const share = (detected: number, of: Tally) => percent(shareOf(detected, of));
const fraction = (tally: Tally) => `${count(tally.detected)} of ${count(open(tally))}`;

/** `program` names the file that was graded, if the program was not evolved. */
export function Headline({ test, program }: { test: SelfTest; program?: string }) {
  const [rtl, gates] = [test.rtl.faults, test.gates.faults];
  return (
    <>
      <Figures
        of={{
          "RTL bit coverage": share(rtl.detected, rtl),
          "Gate-level coverage": share(gates.detected, gates),
          Macros: count(test.macros),
          Words: count(test.words),
          Cycles: count(test.cycles),
          Evaluations: count(test.evaluations),
        }}
      />
      <p class="muted">
        {test.rtl.stopped && "Stopped early. "}
        {program ?? "The evolved program"} detects {fraction(rtl)} RTL bit faults and{" "}
        {fraction(gates)} gate-level faults. Another {count(rtl.untestable)} and{" "}
        {count(gates.untestable)} are proved untestable.
      </p>
    </>
  );
}

export function Downloads({ test }: { test: SelfTest }) {
  const files = [
    { label: "Listing", suffix: "_test.asm", text: test.listing },
    ...test.images.map(({ name, text }) => ({
      label: `Image (${name})`,
      suffix: `_${name}`,
      text,
    })),
    { label: "Expected results", suffix: "_results.csv", text: test.results },
    { label: "Testbench", suffix: "_tb.vhd", text: test.testbench },
    { label: "Coverage as CSV", suffix: "_coverage.csv", text: test.csv },
  ];
  return (
    <div class="toolbar">
      {files.map(({ label, suffix, text }) => (
        <Download key={suffix} suffix={suffix} content={() => text}>
          {label}
        </Download>
      ))}
    </div>
  );
}

const placed = (file: string, line: number) => ({
  file,
  line,
  column: 1,
  end_line: line,
  end_column: 1,
});

export function Coverage({ test }: { test: SelfTest }) {
  const model = options.model.value;
  const report = test[model];
  const alone = (detected: number | null) =>
    detected === null ? "–" : share(detected, report.faults);
  const instructions: Column<InstructionCoverage>[] = [
    { title: "Instruction", class: "mono", cell: ({ name }) => name },
    { title: "Uses", class: "number", cell: ({ uses }) => uses },
    { title: "Macros", class: "number", cell: ({ macros }) => macros },
    { title: "Alone", class: "number", cell: (row) => alone(row.macros > 0 ? row[model] : null) },
  ];
  const { names, files, lines } = report.list;
  const namesOn = ({ file, line }: SelfTestLine) =>
    names
      .filter(
        (_, fault) =>
          lines[fault] === line && report.verdicts[fault] === "undecided" && fileOf(fault) === file,
      )
      .map((name) => name.slice(name.indexOf(": ") + 1).trim());
  const fileOf = (fault: number) => sourceFiles.value[files[fault] ?? 0]?.name;
  const undetected: Column<SelfTestLine>[] = [
    { title: "Line", cell: ({ file, line }) => <SourceLink location={placed(file, line)} /> },
    { title: "Detected", class: "number", cell: (row) => fraction(row[model]) },
    { title: "Undetected", class: "mono", cell: (row) => namesOn(row).slice(0, 8).join(", ") },
  ];
  const rows = test.lines.filter((row) => row[model].undecided > 0);
  return (
    <>
      <div class="toolbar">
        <SelectField label="Show here and beside the source" of={options.model} options={MODELS} />
        <ReportDownloads report={report} graded />
      </div>
      <div class="columns">
        <Section title="What each instruction's macros detect">
          <Table
            label="Coverage per instruction"
            columns={instructions}
            rows={test.instructions}
            height={10}
          />
        </Section>
        <Section title="Still undetected">
          {rows.length > 0 ? (
            <Table
              label="Lines with undetected faults"
              columns={undetected}
              rows={rows}
              height={10}
            />
          ) : (
            <p class="muted">No line has an undetected fault.</p>
          )}
        </Section>
      </div>
    </>
  );
}
