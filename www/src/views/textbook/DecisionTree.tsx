import type { SearchTrace } from "@wasm";
import { Graph, type GraphEdge, type GraphNode } from "@/components/Graph";

/** Of a larger tree, only the latest decisions are drawn. */
const MOST_DECISIONS = 60;
const ROOT = "start";

interface Props {
  trace: SearchTrace;
  step: number;
  onStep: (step: number) => void;
}

/** The decisions up to `step`. A click goes to the step that made one. */
export function DecisionTree({ trace: { tree, steps }, step, onStep }: Props) {
  const made = tree.filter((decision) => decision.step <= step);
  const first = Math.max(0, made.length - MOST_DECISIONS);
  const nodes: GraphNode[] = [
    { id: ROOT, label: first ? `${first} earlier` : "Start", shape: "round" },
  ];
  const edges: GraphEdge[] = [];
  made.slice(first).forEach(({ label, parent, undone }, offset) => {
    const [id, hasFailed] = [String(first + offset), undone !== null && undone <= step];
    const lines = label.split(", ").join("\n");
    nodes.push({ id, label: hasFailed ? `${lines} ✗` : lines, tone: hasFailed ? "bad" : "accent" });
    const isDrawn = parent !== null && parent >= first;
    edges.push({
      from: isDrawn ? String(parent) : ROOT,
      to: id,
      dashed: !isDrawn && parent !== null,
    });
  });
  return (
    <Graph
      label="Decision tree"
      nodes={nodes}
      edges={edges}
      selected={String(steps[step]?.decision ?? ROOT)}
      onSelect={(id) => onStep(tree[Number(id)]?.step ?? 0)}
      legend={<span>✗ taken back</span>}
    />
  );
}
