// What the current test does to the statements. That test is the picked fault's or, without one,
// the test set.
import { signal, useSignal } from "@preact/signals";
import type { FlowNode, StatementFlow } from "@wasm";
import type { GraphNode } from "@/components/Graph";
import { query } from "@/state/query";
import { explanation, placeOf, selectLine, selection } from "@/state/selection";
import { setup } from "@/state/setup";
import { stimuliOf, testSet } from "@/state/tests";

const MOST_TIMES = 5;

function currentTable(): string | undefined {
  if (selection.fault.value === null) return testSet.value?.table;
  return explanation.value.result?.patterns ? explanation.value.result.table : undefined;
}

/** The row that is looked at, for as long as the test is the same. */
const chosen = signal<{ table: string | undefined; row: number } | null>(null);

export const flow = query("flow", () => {
  if (explanation.value.pending) return null;
  const table = currentTable();
  return {
    setup: setup.value,
    fault: explanation.value.result?.fault ?? null,
    ...(table ? stimuliOf(table) : {}),
    row: chosen.value?.table === table ? chosen.value?.row : null,
  };
});

export function RowPicker({ of: { row, rows } }: { of: StatementFlow }) {
  if (rows === 0)
    return (
      <span class="muted">Pick a fault that has a test, or generate tests, to see values.</span>
    );
  if (rows === 1) return null;
  return (
    <label class="field">
      <span>
        Values in row {row} of {rows}
      </span>
      <input
        type="range"
        min={1}
        max={rows}
        value={row}
        onInput={({ currentTarget }) =>
          (chosen.value = { table: currentTable(), row: currentTarget.valueAsNumber })
        }
      />
    </label>
  );
}

/** `16`, or `16 / 17` where the faulty circuit has another value. */
export const sideBySide = ([good, faulty]: (string | null)[]) =>
  good === faulty ? (good ?? "") : `${good ?? "skipped"} / ${faulty ?? "skipped"}`;

function marksOf({ times: [times], observable }: FlowNode): string {
  if (times.length === 0) return "not activated";
  const when = `t = ${times.slice(0, MOST_TIMES).join(", ")}${times.length > MOST_TIMES ? ", …" : ""}`;
  return observable === null ? when : `${when} · ${observable ? "observable" : "not observable"}`;
}

export function statementNode({ nodes, rows }: StatementFlow, index: number): GraphNode[] {
  const node = nodes[index];
  if (!node) return [];
  const [good, faulty] = node.values;
  const value = sideBySide(node.values);
  const lines = [
    node.has_fault ? `⚠ ${node.text}` : node.text,
    rows > 0 && marksOf(node),
    value && `→ ${value}`,
  ];
  const tone =
    good !== faulty ? "effect" : good !== null ? "accent" : rows > 0 ? "faint" : undefined;
  return [
    {
      id: String(index),
      label: lines.filter(Boolean).join("\n"),
      shape: node.target === null ? "round" : "box",
      tone: node.has_fault ? "bad" : tone,
      title: node.location ? `Line ${node.location.line}` : undefined,
    },
  ];
}

export function showStatement({ nodes }: StatementFlow, id: string) {
  const location = nodes[Number(id)]?.location;
  if (location) selectLine(placeOf(location));
}

export const LEGEND =
  "⚠ holds the fault · t: the rows that activate it · → its value in this row, as good / faulty";

/**
 * One of `count` positions, for a select. It returns to `home` whenever that moves, as it does with
 * the fault.
 */
export function useChoice(home: number, count: number): { value: string } {
  const picked = useSignal<{ value: string; home: number } | null>(null);
  return {
    get value() {
      return picked.value?.home === home && Number(picked.value.value) < count
        ? picked.value.value
        : String(home);
    },
    set value(value) {
      picked.value = { value, home };
    },
  };
}
