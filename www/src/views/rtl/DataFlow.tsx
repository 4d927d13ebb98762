import type { StatementFlow } from "@wasm";
import { Problems } from "@/components/basics";
import { SelectField } from "@/components/fields";
import { Graph, type GraphEdge, type GraphNode } from "@/components/Graph";
import {
  LEGEND,
  RowPicker,
  flow,
  showStatement,
  sideBySide,
  statementNode,
  useChoice,
} from "./trace";

function objectNode({ objects }: StatementFlow, object: number): GraphNode {
  const { name, values } = objects[object] ?? { name: "", values: ["", ""] };
  const label = values[0] ? `${name} = ${sideBySide(values)}` : name;
  return {
    id: `object ${object}`,
    label,
    shape: "round",
    tone: values[0] === values[1] ? undefined : "effect",
  };
}

/**
 * Operands lead to the assignments, those to the object, and the object to the statements that read
 * it.
 */
function graphOf(of: StatementFlow, object: number) {
  const all = [...of.nodes.entries()];
  const writers = all.filter(([, { target }]) => target === object);
  const readers = all.filter(
    ([, { target, reads }]) => target !== object && reads.includes(object),
  );
  const objects = new Set([object, ...writers.flatMap(([, { reads }]) => reads)]);
  const own = `object ${object}`;
  const edges = writers.flatMap(([index, { reads, next }]): GraphEdge[] => [
    ...reads.map((read) => ({ from: `object ${read}`, to: String(index) })),
    { from: String(index), to: own, tone: "accent" },
    ...(next === null
      ? []
      : [{ from: String(index), to: String(next), label: "next", dashed: true }]),
  ]);
  return {
    nodes: [
      ...[...objects].map((each) => objectNode(of, each)),
      ...[...writers, ...readers].flatMap(([index]) => statementNode(of, index)),
    ],
    edges: [...edges, ...readers.map(([index]) => ({ from: own, to: String(index) }))],
  };
}

export default function DataFlow() {
  const { latest, problems } = flow.value;
  const assignments = latest?.nodes.filter(({ target }) => target !== null) ?? [];
  const home = (assignments.find((node) => node.has_fault) ?? assignments[0])?.target ?? 0;
  const object = useChoice(home, latest?.objects.length ?? 0);
  if (!latest) return <Problems of={problems} />;
  const onSelect = (id: string) => {
    if (id.startsWith("object ")) object.value = id.slice("object ".length);
    else showStatement(latest, id);
  };
  const names = Object.fromEntries(latest.objects.map(({ name }, index) => [index, name]));
  return (
    <>
      <div class="toolbar">
        <SelectField label="Signal or variable" of={object} options={names} />
        <RowPicker of={latest} />
      </div>
      <Graph
        label="Data-flow graph"
        {...graphOf(latest, Number(object.value))}
        selected={`object ${object.value}`}
        onSelect={onSelect}
        legend={LEGEND}
      />
    </>
  );
}
