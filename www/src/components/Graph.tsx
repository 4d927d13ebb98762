import { Graph as Layout, layout } from "@dagrejs/dagre";
import type { ComponentChildren } from "preact";
import { useId, useMemo } from "preact/hooks";
import { Empty } from "./basics";
import { Canvas } from "./Canvas";
import { classes } from "./format";
import { stepped } from "./hooks";

export type Tone = "accent" | "effect" | "good" | "bad" | "faint";

export interface GraphNode {
  id: string;
  /** Lines are separated by `\n`. */
  label: string;
  shape?: "box" | "round";
  tone?: Tone;
  title?: string;
}

export interface GraphEdge {
  from: string;
  to: string;
  label?: string;
  tone?: Tone;
  dashed?: boolean;
}

interface Props {
  label: string;
  nodes: GraphNode[];
  edges: GraphEdge[];
  direction?: "down" | "right";
  selected?: string | null;
  onSelect?: (id: string) => void;
  legend?: ComponentChildren;
}

interface Point {
  x: number;
  y: number;
}
interface Box extends Point {
  width: number;
  height: number;
}

/** The layout runs on the main thread, and beyond this nobody could read the drawing anyway. */
const MOST_PARTS = 500;
const [LETTER, LINE] = [6.7, 14];

function extent(label: string, padding: number) {
  const lines = label.split("\n");
  return {
    width: Math.max(...lines.map((line) => line.length)) * LETTER + 2 * padding,
    height: lines.length * LINE + 1.5 * padding,
  };
}

function arrange({ nodes, edges, direction }: Props) {
  const graph = new Layout<
    object,
    Partial<Box>,
    Partial<Box> & { points?: Point[]; labelpos?: string }
  >({
    multigraph: true,
  });
  graph.setGraph({
    rankdir: direction === "right" ? "LR" : "TB",
    nodesep: 24,
    ranksep: 30,
    edgesep: 12,
    marginx: 16,
    marginy: 16,
  });
  for (const { id, label } of nodes) graph.setNode(`n${id}`, extent(label, 10));
  const names = edges.map(({ from, to }, index) => ({
    v: `n${from}`,
    w: `n${to}`,
    name: String(index),
  }));
  names.forEach((name, index) =>
    graph.setEdge(name, { ...extent(edges[index]?.label ?? "", 2), labelpos: "c" }),
  );
  layout(graph as Parameters<typeof layout>[0]);
  const boxes = nodes.map(({ id }) => graph.node(`n${id}`) as Box);
  const routes = names.map((name) => graph.edge(name) as Box & { points: Point[] });
  const { width, height } = graph.graph() as Box;
  return { boxes, routes, width, height };
}

/** A smooth line from the first point to the last, pulled towards those between. */
function curve(points: Point[]): string {
  const steps = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) return `${index ? "L" : "M"}${x},${y}`;
    return index === points.length - 2
      ? `Q${x},${y} ${next.x},${next.y}`
      : `Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}`;
  });
  return (points.length > 2 ? steps.slice(0, -1) : steps).join("");
}

/** An arc from a node to itself, out to where the layout left room for its label. */
function loop({ x, y, width, height }: Box, label: Point, isRight: boolean): string {
  if (isRight)
    return `M${x - 8},${y + height / 2}C${x - 26},${label.y + 8} ${x + 26},${label.y + 8} ${x + 8},${y + height / 2}`;
  const [edge, out] = [x + width / 2, label.x + (label.x - x - width / 2) / 3];
  return `M${edge - 1},${y - 6}C${out},${y - 30} ${out},${y + 30} ${edge - 1},${y + 6}`;
}

function Lines({ text, x, y }: Point & { text: string }) {
  const lines = text.split("\n");
  return lines.map((line, index) => (
    <text key={index} x={x} y={y + 4 + (index - (lines.length - 1) / 2) * LINE}>
      {line}
    </text>
  ));
}

function Drawing(props: Props) {
  const { label, nodes, edges, selected, onSelect, legend } = props;
  const arrow = useId();
  const shape = JSON.stringify([
    nodes.map((node) => [node.id, node.label]),
    edges.map((edge) => [edge.from, edge.to, edge.label]),
  ]);
  const { boxes, routes, width, height } = useMemo(() => arrange(props), [shape, props.direction]);
  const position = (id: string | null | undefined) => nodes.findIndex((node) => node.id === id);
  const onKeyDown = (event: KeyboardEvent) => {
    const next = onSelect && nodes[stepped(event, position(selected), nodes.length, 5) ?? -1];
    if (next) onSelect(next.id);
  };
  const tones = [...new Set(edges.map((edge) => edge.tone ?? "plain"))];
  return (
    <Canvas
      label={label}
      width={width}
      height={height}
      focus={boxes[Math.max(0, position(selected))]}
      onKeyDown={onKeyDown}
      footer={legend}
    >
      <g class="graph">
        {tones.map((tone) => (
          <marker
            key={tone}
            id={arrow + tone}
            class={`tone-${tone}`}
            viewBox="0 0 8 8"
            refX="8"
            refY="4"
            markerWidth="8"
            markerHeight="8"
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path d="M0,0.5L8,4L0,7.5Z" />
          </marker>
        ))}
        {edges.map(({ from, to, label: text, tone = "plain", dashed }, index) => {
          const [route, box] = [routes[index], boxes[position(from)]];
          return (
            route &&
            box && (
              <g key={index} class={classes("edge", `tone-${tone}`, dashed && "dashed")}>
                <path
                  d={
                    from === to
                      ? loop(box, route, props.direction === "right")
                      : curve(route.points)
                  }
                  marker-end={`url(#${arrow}${tone})`}
                />
                {text && <Lines text={text} x={route.x} y={route.y} />}
              </g>
            )
          );
        })}
        {nodes.map(({ id, label: text, shape, tone = "plain", title }, index) => {
          const box = boxes[index];
          return (
            box && (
              <g
                key={id}
                class={classes(
                  "node",
                  `tone-${tone}`,
                  id === selected && "selected",
                  onSelect && "selectable",
                )}
                onClick={() => onSelect?.(id)}
              >
                {title && <title>{title}</title>}
                <rect
                  x={box.x - box.width / 2}
                  y={box.y - box.height / 2}
                  width={box.width}
                  height={box.height}
                  rx={shape === "round" ? 14 : 3}
                />
                <Lines text={text} x={box.x} y={box.y} />
              </g>
            )
          );
        })}
      </g>
    </Canvas>
  );
}

/** A directed graph in layers: control flow, data flow, states, a BDD. */
export function Graph(props: Props) {
  const { nodes, edges } = props;
  if (nodes.length === 0) return <Empty>There is nothing to draw.</Empty>;
  if (nodes.length + edges.length <= MOST_PARTS) return <Drawing {...props} />;
  return (
    <Empty>
      With {nodes.length} nodes and {edges.length} arcs, this graph is too large to draw.
    </Empty>
  );
}
