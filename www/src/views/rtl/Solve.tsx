import type { Solution, SolvedValue, ValueRole } from "@wasm";
import { Problems, Section } from "@/components/basics";
import { SelectField } from "@/components/fields";
import { type Column, Table } from "@/components/Table";
import { listOf, record, text, typed } from "@/state/fields";
import { useQuery } from "@/state/query";
import { enter, stored } from "@/state/stored";
import "./rtl.css";
import { STRATEGIES, options } from "./state";
import { Verify } from "./Verify";

const { given } = stored("solve", {
  given: typed("your given values", listOf(record({ name: text(), value: text() }))),
});

const ROLES: Record<ValueRole, string> = {
  input: "input",
  state: "register",
  inner: "inner",
  output: "output",
  next: "after the clock",
};

function give(name: string, value: string) {
  const others = given.value.filter((known) => known.name !== name);
  enter(given, value.trim() ? [...others, { name, value: value.trim() }] : others);
}

function Given({ name, conflicts }: { name: string; conflicts: boolean }) {
  const value = given.value.find((known) => known.name === name)?.value ?? "";
  return (
    <input
      key={`${name}=${value}`}
      type="text"
      class="mono given-value"
      aria-label={`Given value of ${name}`}
      aria-invalid={conflicts}
      spellcheck={false}
      defaultValue={value}
      onChange={({ currentTarget }) => give(name, currentTarget.value)}
    />
  );
}

function conclusion({ satisfiable, unique, conflict }: Solution): string {
  if (satisfiable === null) return "The solver reached its work limit. Give more values.";
  if (!satisfiable) return `No solution: the design never has the given ${conflict.join(", ")}.`;
  return unique
    ? "This is the only solution."
    : "This is one solution. Give values to narrow it down.";
}

export default function Solve() {
  const names = useQuery("solve", {}).latest?.values ?? [];
  const set = given.value.filter(({ name }) => names.some((known) => known.name === name));
  const { result, problems } = useQuery("solve", { set, strategy: options.strategy.value });
  const columns: Column<SolvedValue>[] = [
    { title: "Name", class: "mono", isName: true, cell: ({ name }) => name },
    {
      title: "Given",
      cell: ({ name }) => <Given name={name} conflicts={!!result?.conflict.includes(name)} />,
    },
    { title: "Solution", class: "mono", cell: (_, index) => result?.values[index]?.shown },
    { title: "Kind", cell: ({ role }) => ROLES[role] },
    { title: "Bits", class: "mono", cell: (_, index) => result?.values[index]?.bits },
  ];
  return (
    <div class="columns roomy">
      <Section title="Solve">
        <div class="toolbar">
          <SelectField label="Strategy" of={options.strategy} options={STRATEGIES} />
          <button disabled={given.value.length === 0} onClick={() => (given.value = [])}>
            Clear the given values
          </button>
        </div>
        <Table label="Values" columns={columns} rows={names} height={16} />
        <p aria-live="polite">{result && conclusion(result)}</p>
        <Problems of={problems} />
      </Section>
      <Verify />
    </div>
  );
}
