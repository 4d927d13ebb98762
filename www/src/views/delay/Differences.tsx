// An output's faults with their tests, and its BDD with the way that each vector of a test takes.
import { useState } from "preact/hooks";
import type { Diagram, Difference, Differences as Found } from "@wasm";
import { Empty, Figures } from "@/components/basics";
import { Graph, type GraphEdge, type GraphNode } from "@/components/Graph";
import { type Column, Table } from "@/components/Table";
import "./delay.css";

interface Row {
  of: Difference;
  isFirst: boolean;
  test?: [string, string];
}

const number = ({ count, verdict }: Difference) =>
  count ?? (verdict === "detected" ? "1 or more" : "undecided");

function rowsOf(of: Difference): Row[] {
  const tests = of.tests.map((test, index) => ({ of, isFirst: index === 0, test }));
  return tests.length === 0 || !of.is_complete
    ? [...tests, { of, isFirst: tests.length === 0 }]
    : tests;
}

/** The arcs that `vector` follows, each as `node value`. An open bit is taken as 0. */
function arcsOf({ nodes }: Diagram, inputs: string[], vector = ""): Set<string> {
  const arcs = new Set<string>();
  for (let at = 0, node = nodes[0]; vector && node?.children; node = nodes[at]) {
    const value = vector[inputs.indexOf(node.label)] === "1" ? 1 : 0;
    arcs.add(`${at} ${value}`);
    at = node.children[value];
  }
  return arcs;
}

function Drawing({ diagram, found, test }: { diagram: Diagram; found: Found; test: Row["test"] }) {
  const [launch, capture] = [
    arcsOf(diagram, found.inputs, test?.[0]),
    arcsOf(diagram, found.inputs, test?.[1]),
  ];
  const nodes = diagram.nodes.map(({ label, children }, index): GraphNode => ({
    id: String(index),
    label,
    shape: children ? "round" : "box",
  }));
  const edges = diagram.nodes.flatMap(({ children }, from) =>
    (children ?? []).map((to, value): GraphEdge => {
      const arc = `${from} ${value}`;
      return {
        from: String(from),
        to: String(to),
        dashed: value === 0,
        tone: launch.has(arc) ? "accent" : capture.has(arc) ? "effect" : undefined,
      };
    }),
  );
  const legend = (
    <>
      <span>Dashed: 0. Solid: 1.</span>
      <span>
        <i class="key delay-launch" /> launch
      </span>
      <span>
        <i class="key" /> where capture turns off
      </span>
    </>
  );
  return (
    <Graph
      label={`BDD of ${found.output}, in the order ${diagram.variables.join(", ")}`}
      nodes={nodes}
      edges={edges}
      legend={legend}
    />
  );
}

const COLUMNS: Column<Row>[] = [
  { title: "Fault", class: "mono", isName: true, cell: ({ of, isFirst }) => isFirst && of.fault },
  { title: "Tests", class: "number", cell: ({ of, isFirst }) => isFirst && number(of) },
  {
    title: "Launch → capture",
    class: "mono",
    cell: ({ test, isFirst }) => test?.join(" → ") ?? (isFirst ? "" : "…"),
  },
];

export function Differences({ found }: { found: Found }) {
  const rows = found.faults.flatMap(rowsOf);
  const [selected, select] = useState(rows.findIndex((row) => row.test));
  const { diagram, inputs, count } = found;
  return (
    <>
      <Figures
        of={{
          [`Single-input-change tests of ${found.output}`]: count ?? "not counted",
          ...(diagram && { "BDD nodes": diagram.nodes.length }),
        }}
      />
      <div class="columns fill delay-differences">
        <div class="stack">
          <Table
            label="Tests of each fault"
            columns={COLUMNS}
            rows={rows}
            selected={selected}
            onSelect={(_, index) => {
              select(index);
            }}
          />
          <p class="muted">
            The bits are{" "}
            <span class="mono">
              {inputs.slice(0, 40).join(" ")}
              {inputs.length > 40 && " …"}
            </span>
            . A dash is either value, the same in both vectors.
            {rows.some(({ test }) => test?.[1].includes("*")) &&
              " A star is whatever a flip-flop captures."}
          </p>
        </div>
        <div class="stack">
          {diagram ? (
            <Drawing diagram={diagram} found={found} test={rows[selected]?.test} />
          ) : (
            <Empty>
              {count === null
                ? "The BDD passed the node limit, so SAT has looked for one test of each fault."
                : "The BDD is too large to draw."}
            </Empty>
          )}
        </div>
      </div>
    </>
  );
}
