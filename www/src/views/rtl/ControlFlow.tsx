import { useSignal } from "@preact/signals";
import type { FlowNode, StatementFlow } from "@wasm";
import { Problems } from "@/components/basics";
import { SelectField } from "@/components/fields";
import { Graph, type GraphEdge, type GraphNode } from "@/components/Graph";
import { LEGEND, RowPicker, flow, showStatement, statementNode, useChoice } from "./trace";

function edgesOf({ successors, values, target }: FlowNode, index: number): GraphEdge[] {
  const takes = (value: string | null, label: string) =>
    value !== null &&
    (target !== null || label === (value === "true" ? "if" : value === "false" ? "else" : value));
  return successors.map(({ label, to }) => {
    const [good, faulty] = values.map((value) => takes(value, label));
    return {
      from: String(index),
      to: String(to ?? "end"),
      label: target === null ? label : undefined,
      tone: good ? "accent" : faulty ? "effect" : undefined,
      dashed: faulty && !good,
    };
  });
}

function Process({ of, process }: { of: StatementFlow; process: number }) {
  const selected = useSignal<string | null>(null);
  const own = [...of.nodes.entries()].filter(([, node]) => node.process === process);
  const end: GraphNode = { id: "end", label: "end", shape: "round" };
  return (
    <Graph
      label="Control-flow graph"
      nodes={[...own.flatMap(([index]) => statementNode(of, index)), end]}
      edges={own.flatMap(([index, node]) => edgesOf(node, index))}
      selected={selected.value ?? String(own.find(([, node]) => node.has_fault)?.[0])}
      onSelect={(id) => showStatement(of, (selected.value = id))}
      legend={LEGEND}
    />
  );
}

export default function ControlFlow() {
  const { latest, problems } = flow.value;
  const home = latest?.nodes.find((node) => node.has_fault)?.process ?? 0;
  const process = useChoice(home, latest?.processes.length ?? 0);
  if (!latest) return <Problems of={problems} />;
  return (
    <>
      <div class="toolbar">
        {latest.processes.length > 1 && (
          <SelectField
            label="Process"
            of={process}
            options={Object.fromEntries(latest.processes.entries())}
          />
        )}
        <RowPicker of={latest} />
        {latest.truncated && (
          <span class="muted">Only the first {latest.nodes.length} statements are followed.</span>
        )}
      </div>
      <Process key={process.value} of={latest} process={Number(process.value)} />
    </>
  );
}
