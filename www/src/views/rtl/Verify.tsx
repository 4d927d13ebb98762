import type { Mismatch, Simulation } from "@wasm";
import { Problems, Section } from "@/components/basics";
import { OpenButton, TextArea } from "@/components/fields";
import { plural } from "@/components/format";
import { type Column, Table } from "@/components/Table";
import { TaskBar } from "@/components/TaskBar";
import { problemsOf } from "@/engine/refused";
import { text, typed } from "@/state/fields";
import { notifyOf } from "@/state/notices";
import { setup } from "@/state/setup";
import { stored } from "@/state/stored";
import { Task, run } from "@/state/task";

const EXAMPLE_ROWS = 4;

const { table } = stored("verify", { table: typed("your vectors", text()) });
const task = new Task("simulate");

const COLUMNS: Column<Mismatch>[] = [
  { title: "Row", class: "number", cell: ({ row }) => row },
  { title: "Output", class: "mono", cell: ({ output }) => output },
  { title: "Expected", class: "mono", cell: ({ expected }) => expected },
  { title: "Actual", class: "mono", cell: ({ actual }) => actual },
];

const verify = () =>
  task.start({ patterns: { name: "your table", text: table.value }, init: setup.peek().init });

function startWithExample() {
  run("simulate", { random: EXAMPLE_ROWS, init: setup.peek().init }).then(
    (example) => (table.value = example.table),
    (thrown: unknown) => notifyOf(problemsOf(thrown)),
  );
}

function conclusion({ rows, mismatches }: Simulation): string {
  const wrong = new Set(mismatches.map(({ row }) => row)).size;
  if (wrong > 0) return `The design disagrees in ${wrong} of ${plural(rows, "row")}.`;
  return table.value.includes("|")
    ? `The design agrees with all ${plural(rows, "row")}.`
    : "The table has no expected outputs. Put them to the right of a |.";
}

export function Verify() {
  const result = task.result.value;
  return (
    <Section title="Verify">
      <TextArea
        label="Vectors with expected outputs"
        of={table}
        placeholder="Column names, then a row for each cycle: inputs | expected outputs."
      />
      <TaskBar task={task} label="Verify" disabled={!table.value.trim()} onStart={verify}>
        <OpenButton onOpen={({ text }) => (table.value = text)}>Open a file…</OpenButton>
        {!table.value.trim() && <button onClick={startWithExample}>Start with a few rows</button>}
      </TaskBar>
      <p aria-live="polite">{result && conclusion(result)}</p>
      {!!result?.mismatches.length && (
        <Table label="Mismatches" columns={COLUMNS} rows={result.mismatches} height={8} />
      )}
      <Problems of={result?.warnings ?? []} />
    </Section>
  );
}
