import { useSignal } from "@preact/signals";
import { useState } from "preact/hooks";
import type { DictionaryEntry, FaultDictionary, Setup } from "@wasm";
import { Empty, Message, Problems, Section } from "@/components/basics";
import { FaultDescription } from "@/components/FaultName";
import { CheckField } from "@/components/fields";
import { plural } from "@/components/format";
import { PatternTable } from "@/components/PatternTable";
import { type Column, Table } from "@/components/Table";
import { useQuery } from "@/state/query";
import { selectFault, selection } from "@/state/selection";
import { stimuliOf, testSet } from "@/state/tests";

const ROWS_AT_ONCE = 40;
const MOST_GROUPS = 200;

function FaultTable({ dictionary }: { dictionary: FaultDictionary }) {
  const { entries, outputs, rows, essential_rows } = dictionary;
  const [isFull, [wanted, setFirst]] = [useSignal(false), useState(1)];
  const first = wanted <= rows ? wanted : 1;
  const column = (row: number): Column<DictionaryEntry> => ({
    title: essential_rows.includes(row) ? `${row}*` : String(row),
    class: "mono",
    cell: (entry) => {
      const failing = entry.outputs.filter((_, index) => entry.rows[index] === row);
      if (isFull.value) return failing.map((output) => outputs[output]).join(" ");
      return failing.length === 0 ? "" : entry.rows[0] === entry.rows.at(-1) ? "only" : "×";
    },
  });
  const shown = Math.min(ROWS_AT_ONCE, rows + 1 - first);
  return (
    <>
      <div class="toolbar">
        <CheckField label="Name the failing outputs" of={isFull} />
        <span class="muted">
          * Essential: {essential_rows.length} of {plural(rows, "row")}.
        </span>
        {rows > ROWS_AT_ONCE && (
          <button onClick={() => setFirst(first + ROWS_AT_ONCE)}>
            {first + shown > rows ? "First rows" : "Later rows"}
          </button>
        )}
      </div>
      <Table
        label="Fault table"
        columns={[
          { title: "Fault", class: "mono", isName: true, cell: ({ fault }) => fault },
          ...Array.from({ length: shown }, (_, offset) => column(first + offset)),
          { title: "What it is", cell: ({ fault }) => <FaultDescription of={fault} /> },
        ]}
        rows={entries}
        selected={entries.findIndex(({ fault }) => fault === selection.fault.value)}
        onSelect={({ fault }) => selectFault(fault)}
      />
    </>
  );
}

function TellApart({ groups, setup }: { groups: string[][]; setup: Setup }) {
  const pairs = groups
    .slice(0, MOST_GROUPS)
    .map((group) =>
      group
        .slice(0, 8)
        .flatMap((a, at, all) => all.slice(at + 1).map((b): [string, string] => [a, b])),
    );
  const [picked, pick] = useState("");
  const faults = pairs.flat().find((pair) => JSON.stringify(pair) === picked);
  const { result, problems } = useQuery("tell-apart", faults ? { setup, faults } : null);
  return (
    <>
      <label class="field">
        <span>Tell apart</span>
        <select value={faults ? picked : ""} onChange={(event) => pick(event.currentTarget.value)}>
          <option value="">Choose two faults…</option>
          {pairs.map((group, index) => (
            <optgroup
              key={index}
              label={`Group ${index + 1}: ${groups[index]?.length ?? 0} faults`}
            >
              {group.map((pair, at) => (
                <option key={at} value={JSON.stringify(pair)}>
                  {pair.join(" and ")}
                </option>
              ))}
            </optgroup>
          ))}
        </select>
      </label>
      <Problems of={problems} />
      <p aria-live="polite">
        <Message of={result?.remarks.map(({ message }) => message).join(" ")} />
      </p>
      {!!result?.patterns && <PatternTable table={result.table} height={3} />}
    </>
  );
}

export default function Dictionary() {
  const set = testSet.value;
  const { result, problems } = useQuery(
    "dictionary",
    set?.table ? { setup: set.setup, ...stimuliOf(set.table) } : null,
  );
  if (!set?.table)
    return <Empty>Generate tests, or grade rows of your own, to see their dictionary.</Empty>;
  if (!result) return problems.length > 0 ? <Problems of={problems} /> : <Empty>Simulating…</Empty>;
  const groups = result.indistinguishable.map((group) =>
    group.map((index) => result.entries[index]?.fault ?? ""),
  );
  return (
    <>
      <FaultTable dictionary={result} />
      {groups.length === 0 ? (
        <p>These rows tell every detected fault from every other.</p>
      ) : (
        <Section
          title={`${plural(groups.length, "group")} of faults that fail alike in these rows`}
        >
          <TellApart groups={groups} setup={set.setup} />
        </Section>
      )}
    </>
  );
}
