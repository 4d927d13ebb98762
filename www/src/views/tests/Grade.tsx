import { useMemo } from "preact/hooks";
import type { Mismatch, TestReport } from "@wasm";
import { Section } from "@/components/basics";
import { Chart } from "@/components/Chart";
import { ReportDownloads } from "@/components/Exports";
import { NumberField, OpenButton, TextArea } from "@/components/fields";
import { count } from "@/components/format";
import { type Column, Table } from "@/components/Table";
import { TaskBar } from "@/components/TaskBar";
import { showView } from "@/shell/registry";
import { design } from "@/state/design";
import { integer, text } from "@/state/fields";
import { faultIndex, selectFault } from "@/state/selection";
import { settings } from "@/state/settings";
import { setup } from "@/state/setup";
import { stored } from "@/state/stored";
import { Task } from "@/state/task";
import { adopt, testSet } from "@/state/tests";

const own = stored("grade", { patterns: text(), random: integer(100, 1, 1_000_000) });
const task = new Task("grade");

function grade(table: string) {
  const patterns = table ? { name: "your vectors", text: table } : null;
  const request = { setup: setup.peek(), patterns, random: own.random.value };
  return adopt(task.start(request), (report) => ({
    report,
    table,
    setup: request.setup,
    graded: true,
  }));
}

export function gradeFile(table: string) {
  own.patterns.value = table;
  showView("grade");
  void grade(table);
}

/** A header and one row, in the design's own columns. */
function template(): string {
  const summary = design.value?.summary;
  const scanned = settings.scan.value === "full" ? (summary?.flip_flops ?? []) : [];
  const columns = [...(summary?.inputs ?? []), ...scanned.map((name) => ({ name, width: 1 }))];
  const line = (cell: (column: (typeof columns)[number]) => string) =>
    columns
      .map((column) => cell(column).padEnd(Math.max(column.name.length, column.width)))
      .join(" ")
      .trimEnd();
  return `${line(({ name }) => name)}\n${line(({ width }) => "0".repeat(width))}\n`;
}

const MISMATCH_COLUMNS: Column<Mismatch>[] = [
  { title: "Row", class: "number", cell: ({ row }) => row },
  { title: "Output", class: "mono", cell: ({ output }) => output },
  { title: "Your table expects", class: "mono", cell: ({ expected }) => expected },
  { title: "The design gives", class: "mono", cell: ({ actual }) => actual },
];

function coverageByRow({ first_rows, patterns }: TestReport) {
  const rows = Uint32Array.from(first_rows.filter(Boolean)).sort();
  const points = new Map([[0, 0]]);
  rows.forEach((row, found) => points.set(row, (100 * (found + 1)) / first_rows.length));
  points.set(Math.max(patterns, rows.at(-1) ?? 0), (100 * rows.length) / (first_rows.length || 1));
  return [...points];
}

function Result({ report }: { report: TestReport }) {
  const missed = useMemo(
    () => [...report.verdicts.keys()].filter((index) => report.verdicts[index] !== "detected"),
    [report],
  );
  const points = useMemo(() => coverageByRow(report), [report]);
  const possibly = useMemo(() => new Set(report.potentially_detected), [report]);
  const columns: Column<number>[] = [
    { title: "Fault", class: "mono", cell: (index) => report.list.names[index] },
    { title: "Line", class: "number", cell: (index) => (report.list.lines[index] ?? 0) || "" },
    {
      title: "Outcome",
      cell: (index) => (possibly.has(index) ? "turns an output into X" : "missed"),
    },
  ];
  return (
    <>
      {report.mismatches.length > 0 && (
        <Section title="Expected outputs that the design does not give">
          <Table
            label="Mismatches"
            columns={MISMATCH_COLUMNS}
            rows={report.mismatches}
            height={5}
          />
        </Section>
      )}
      <div class="columns">
        <Section
          title={missed.length > 0 ? `Missed: ${count(missed.length)}` : "Nothing is missed"}
        >
          {missed.length > 0 && (
            <Table
              label="Missed faults"
              columns={columns}
              rows={missed}
              height={7}
              selected={missed.indexOf(faultIndex.value)}
              onSelect={(index) => selectFault(report.list.names[index] ?? null)}
            />
          )}
          {missed.includes(faultIndex.value) && (
            <button onClick={() => showView("schematic")}>Show a test for it</button>
          )}
        </Section>
        <Section title="Coverage by row">
          <Chart
            label="Coverage by row"
            x="Row"
            y="Coverage, %"
            height={190}
            series={[{ label: "Coverage", points, steps: true }]}
          />
        </Section>
      </div>
      <div class="toolbar">
        <ReportDownloads report={report} graded />
      </div>
    </>
  );
}

export default function Grade() {
  const isBlank = !own.patterns.value.trim();
  const report = task.result.value;
  return (
    <>
      <TextArea
        label="Patterns"
        of={own.patterns}
        rows={7}
        placeholder={template().slice(0, 2000)}
      />
      <TaskBar
        task={task}
        label="Grade"
        disabled={isBlank}
        onStart={() => grade(own.patterns.value)}
      >
        <OpenButton onOpen={({ text }) => gradeFile(text)}>Open a file…</OpenButton>
        {isBlank && (
          <button onClick={() => (own.patterns.value = template())}>
            Start with the column names
          </button>
        )}
      </TaskBar>
      <div class="toolbar">
        <NumberField label="For comparison, random rows" of={own.random} />
        <button onClick={() => void grade("")}>Try random</button>
      </div>
      {report && report === testSet.value?.report && <Result report={report} />}
    </>
  );
}
