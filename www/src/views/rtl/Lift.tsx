import { useSignal } from "@preact/signals";
import type { LiftedPattern, LiftedTest, Reach, Setup, Verdict } from "@wasm";
import { Empty, Figures, Problems, Section, VerdictBadge } from "@/components/basics";
import { PatternDownloads } from "@/components/Exports";
import { SelectField } from "@/components/fields";
import { count } from "@/components/format";
import { type Column, Table } from "@/components/Table";
import { TaskBar } from "@/components/TaskBar";
import { showView } from "@/shell/registry";
import { text } from "@/state/fields";
import { useQuery } from "@/state/query";
import { selectFault, useMarks } from "@/state/selection";
import { settings } from "@/state/settings";
import { setup } from "@/state/setup";
import { stored } from "@/state/stored";
import { Task } from "@/state/task";
import { isRtlModel } from "./state";

const own = stored("lift", { operator: text() });
const task = new Task("lift");
let madeFor: Setup = {};

const REACH: Record<Reach, [Verdict, string]> = {
  observed: ["detected", "applied and observed"],
  "partly-observed": ["undecided", "partly observed"],
  applied: ["untestable", "applied, not observed"],
  "not-applicable": ["untestable", "cannot be applied"],
  undecided: ["undecided", "undecided"],
};

const PATTERN_COLUMNS: Column<LiftedPattern>[] = [
  {
    title: "Operands",
    class: "mono",
    cell: ({ operands }) => operands.map((it) => `${it.name}=${it.value}`).join(", "),
  },
  { title: "Result", class: "mono number", cell: ({ result }) => result },
  {
    title: "In the design",
    cell: ({ reach }) => <VerdictBadge verdict={REACH[reach][0]}>{REACH[reach][1]}</VerdictBadge>,
  },
];

function explain(fault: string | undefined) {
  if (!isRtlModel()) settings.model.value = "mutation";
  selectFault(fault ?? null);
  showView("equations");
}

function Result({
  of: { patterns, report, gate_faults, gate_faults_observed },
}: {
  of: LiftedTest;
}) {
  const selected = useSignal(0);
  const pattern = patterns[selected.value];
  const faultColumns: Column<number>[] = [
    {
      title: "Functional fault",
      cell: (fault) => (
        <button class="link mono" onClick={() => explain(report.list.names[fault])}>
          {report.list.names[fault]}
        </button>
      ),
    },
    {
      title: "Verdict",
      cell: (fault) => <VerdictBadge verdict={report.verdicts[fault] ?? "undecided"} />,
    },
  ];
  const figures = {
    "Patterns of the operator": count(patterns.length),
    "Can be applied": count(
      patterns.filter(({ reach }) => !["not-applicable", "undecided"].includes(reach)).length,
    ),
    "Its gate faults observed": `${count(gate_faults_observed)} of ${count(gate_faults)}`,
    "Rows of the design's test": count(report.patterns),
  };
  return (
    <>
      <Figures of={figures} />
      <div class="columns">
        <Section title="The operator's own test">
          <Table
            label="Patterns of the operator"
            columns={PATTERN_COLUMNS}
            rows={patterns}
            height={12}
            selected={selected.value}
            onSelect={(_, index) => (selected.value = index)}
          />
        </Section>
        <Section
          title={`Wrong results of the selected pattern: ${pattern?.observed ?? 0} of ${pattern?.faults.length ?? 0} seen`}
        >
          <Table
            label="Functional faults"
            columns={faultColumns}
            rows={pattern?.faults ?? []}
            height={12}
          />
        </Section>
      </div>
      <div class="toolbar">
        <PatternDownloads
          table={report.table}
          setup={madeFor}
          formats={["table", "vhdl-testbench"]}
        />
      </div>
    </>
  );
}

export default function Lift() {
  const { latest, problems } = useQuery("operators", {});
  const operators = latest?.operators ?? [];
  const chosen = operators.find(({ name }) => name === own.operator.value) ?? operators[0];
  useMarks(chosen?.location ? [{ location: chosen.location, tone: "note" }] : []);
  if (!latest) return <Problems of={problems} />;
  if (!chosen) return <Empty>This design has no operator with two operands.</Empty>;
  const names = Object.fromEntries(
    operators.map(({ name, expression }) => [name, `${name}   (${expression})`]),
  );
  const operator = {
    get value() {
      return chosen.name;
    },
    set value(name) {
      own.operator.value = name;
      task.reset();
    },
  };
  const start = () => task.start({ setup: (madeFor = setup.peek()), operator: chosen.name });
  return (
    <>
      <TaskBar task={task} label="Lift its test" onStart={start}>
        <SelectField label="Operator" of={operator} options={names} />
      </TaskBar>
      {task.result.value && <Result of={task.result.value} />}
    </>
  );
}
