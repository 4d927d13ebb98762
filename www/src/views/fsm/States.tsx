// The machine as a graph and as tables.
import type { ShiftPlan, StateArc, StateRow } from "@wasm";
import { Graph, type GraphEdge, type GraphNode } from "@/components/Graph";
import { type Column, Table } from "@/components/Table";

interface Props {
  plan: ShiftPlan;
  input: string;
}

const LONGEST_LABEL = 24;
/** Beyond this, conditions would bury the graph. */
const MOST_LABELLED_ARCS = 40;
const CASES = [
  "its only arc goes there",
  "all its arcs go there",
  "one of its arcs goes there",
  "none of its arcs goes there",
];

const marks = ({ start, reachable, trap }: StateRow) =>
  [start && "start", !reachable && "unreachable", trap && "trap"].filter(Boolean).join(", ");

export function StateGraph({ plan: { states }, input }: Props) {
  const nodes = states.map((state, index): GraphNode => ({
    id: String(index),
    label: [state.name, marks(state)].filter(Boolean).join("\n"),
    shape: "round",
    tone: state.trap || !state.reachable ? "bad" : state.start ? "good" : undefined,
    title: `${state.name} = ${state.code}`,
  }));
  const isLabelled = states.flatMap(({ arcs }) => arcs).length <= MOST_LABELLED_ARCS;
  const edges = states.flatMap(({ arcs, shift }, index): GraphEdge[] => {
    const from = String(index);
    const own = arcs.map(({ to, condition }): GraphEdge => {
      const brief =
        condition.length > LONGEST_LABEL ? `${condition.slice(0, LONGEST_LABEL - 1)}…` : condition;
      const label =
        !isLabelled || condition === "1" ? "" : to === shift ? `${brief} + ${input}` : brief;
      return { from, to: String(to), label, tone: to === shift ? "accent" : undefined };
    });
    if (arcs.some(({ to }) => to === shift)) return own;
    return [...own, { from, to: String(shift), label: input, tone: "accent", dashed: true }];
  });
  const legend = <span class="muted">Blue: the shift cycle. Dashed: a new arc.</span>;
  return <Graph label="State graph" nodes={nodes} edges={edges} legend={legend} />;
}

interface Row {
  state: StateRow;
  arc: StateArc | undefined;
  isFirst: boolean;
}

export function StateTable({ plan: { states, outputs }, input }: Props) {
  const rows = states.flatMap((state): Row[] =>
    (state.arcs.length > 0 ? state.arcs : [undefined]).map((arc, index) => ({
      state,
      arc,
      isFirst: index === 0,
    })),
  );
  const once = (
    title: string,
    cell: (state: StateRow) => preact.ComponentChildren,
  ): Column<Row> => ({
    title,
    class: "mono",
    cell: ({ state, isFirst }) => isFirst && cell(state),
  });
  const shiftCase = ({ cases, shift }: StateRow) => (
    <span title={CASES[(cases[shift] ?? 0) - 1]}>{cases[shift]}</span>
  );
  const columns: Column<Row>[] = [
    once("State", ({ name }) => name),
    {
      title: "If",
      class: "mono",
      wraps: true,
      cell: ({ arc }) => (arc?.condition === "1" ? "always" : arc?.condition),
    },
    { title: `${input} = 0`, class: "mono", cell: ({ arc }) => arc && states[arc.to]?.name },
    once(`${input} = 1`, ({ shift }) => <b class="shifted">{states[shift]?.name}</b>),
    once("Case", shiftCase),
    once("Code", ({ code }) => code),
    ...outputs.map((title, index): Column<Row> => ({
      title,
      class: "mono",
      cell: ({ arc }) => arc?.outputs[index],
    })),
  ];
  return <Table label="State table" rows={rows} columns={columns} height={15} />;
}

/** The case of every shift arc that could be chosen. */
export function CaseTable({ plan: { states } }: Pick<Props, "plan">) {
  const column = ({ name }: StateRow, to: number): Column<StateRow> => ({
    title: `to ${name}`,
    class: "number",
    cell: ({ cases, shift }, from) =>
      from === to ? "" : to === shift ? <b class="shifted">[{cases[to]}]</b> : cases[to],
  });
  const columns: Column<StateRow>[] = [
    { title: "From", class: "mono", cell: ({ name }) => name },
    ...states.map(column),
  ];
  return (
    <>
      <p class="muted">
        A shift arc from a state is in case{" "}
        {CASES.map((text, index) => `${index + 1} if ${text}`).join(", ")}. Cases 1 and 2 need no
        gates.
      </p>
      <Table label="Case of each shift arc" rows={states} columns={columns} height={10} />
    </>
  );
}
