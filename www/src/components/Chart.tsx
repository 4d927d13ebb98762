import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { isDark } from "@/shell/mode";
import { useSize } from "./hooks";

type Point = readonly [x: number, y: number];

export interface Series {
  label: string;
  /** Ascending in x. */
  points: Point[];
  /** Whether the value holds until the next point. */
  steps?: boolean;
}

interface Props {
  label: string;
  x: string;
  y: string;
  series: Series[];
  height?: number;
  logX?: boolean;
  /** Upright lines, such as where each round begins. Ascending in x. */
  marks?: { x: number; label: string }[];
  /** Points that belong to no line, such as the members of a population. */
  dots?: Point[];
  /** Whether y is a percentage, which is drawn from 0 to 100. */
  isPercent?: boolean;
}

/** Series differ in their dashes too, so that colour is not the only cue. */
const DASHES = [[], [6, 4], [2, 3], [10, 3, 2, 3]];
const COLOURS = ["--accent", "--effect", "--good", "--proved"];
const WHOLE_STEPS = Array.from(
  { length: 36 },
  (_, at) => ([1, 2, 5][at % 3] ?? 1) * 10 ** Math.floor(at / 3),
);

const colour = (name = "--ink") =>
  getComputedStyle(document.documentElement).getPropertyValue(name);

const figure = (value: number) => value.toLocaleString("en", { maximumFractionDigits: 2 });

/** A legend gives the value under the pointer or, without one, the value at the end. */
function legendValue(plot: uPlot, _: unknown, series: number, at: number | null): string {
  const values = plot.data[series] ?? [];
  for (let index = at ?? values.length - 1; index >= 0; index--) {
    const value = values[index];
    if (typeof value === "number") return figure(value);
  }
  return "none yet";
}

function drawExtras(plot: uPlot, { marks = [], dots = [] }: Props) {
  const [{ ctx, bbox }, pixel] = [plot, uPlot.pxRatio];
  ctx.save();
  ctx.fillStyle = ctx.strokeStyle = colour("--muted");
  ctx.font = `${10 * pixel}px system-ui, sans-serif`;
  [ctx.textAlign, ctx.textBaseline, ctx.lineWidth] = ["left", "bottom", pixel];
  ctx.setLineDash([2 * pixel, 3 * pixel]);
  let free = 0;
  for (const { x, label } of marks) {
    const left = Math.round(plot.valToPos(x, "x", true));
    if (left < bbox.left - 1 || left > bbox.left + bbox.width) continue;
    ctx.beginPath();
    ctx.moveTo(left, bbox.top - 3 * pixel);
    ctx.lineTo(left, bbox.top + bbox.height);
    ctx.stroke();
    if (left < free) continue;
    ctx.fillText(label, left, bbox.top - 4 * pixel);
    free = left + ctx.measureText(label).width + 6 * pixel;
  }
  ctx.globalAlpha = 0.55;
  for (const [x, y] of dots) {
    ctx.beginPath();
    ctx.arc(plot.valToPos(x, "x", true), plot.valToPos(y, "y", true), 2 * pixel, 0, 2 * Math.PI);
    ctx.fill();
  }
  ctx.restore();
}

/** `latest` gives the props of each later drawing. */
function options(latest: () => Props, width: number, height: number): uPlot.Options {
  const { x, y, series, logX, dots, isPercent } = latest();
  const [font, rule] = ["11px system-ui, sans-serif", { stroke: colour("--line"), width: 1 }];
  const axis = (label: string, size: number) => ({
    label,
    size,
    labelSize: 16,
    font,
    labelFont: font,
    stroke: colour("--muted"),
    grid: rule,
    ticks: rule,
  });
  const lines = series.map(({ label, steps }, index) => ({
    label,
    stroke: colour(COLOURS[index % COLOURS.length]),
    dash: DASHES[index % DASHES.length],
    width: 2,
    spanGaps: true,
    points: { show: false },
    paths: steps ? uPlot.paths.stepped?.({ align: 1 }) : undefined,
    value: legendValue,
  }));
  const legend = {
    markers: {
      dash: (_: uPlot, index: number) => ["solid", "dashed", "dotted"][(index - 1) % 3] ?? "solid",
    },
  };
  const aroundDots: uPlot.Range.Function = (_, least, most) => {
    const lowest = (latest().dots ?? []).reduce((low, [, at]) => Math.min(low, at), least);
    return uPlot.rangeNum(lowest, most, 0.1, true);
  };
  const isWhole = series.every(({ points }) => points.every(([at]) => Number.isInteger(at)));
  const hasMarks = !!latest().marks;
  return {
    width,
    height,
    legend,
    padding: [hasMarks ? 18 : 8, 16, 0, 0],
    scales: {
      x: {
        time: false,
        // The enum exists only in the declarations.
        // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment
        distr: logX ? 3 : 1,
        ...(dots && { range: (_, least, most) => [least - 0.5, most + 0.5] }),
      },
      y: isPercent ? { range: [0, 100] } : dots ? { range: aroundDots } : {},
    },
    axes: [
      {
        ...axis(x, 30),
        ...(isWhole && !logX && { incrs: WHOLE_STEPS }),
        // Upright grid lines would be taken for marks.
        ...(hasMarks && { grid: { show: false } }),
      },
      axis(y, 50),
    ],
    series: [{ label: x, value: legendValue }, ...lines],
    hooks: { draw: [(plot) => drawExtras(plot, latest())] },
  };
}

/** A line chart that may grow while it is shown. */
export function Chart(props: Props) {
  const { label, series, marks = [], height = 220 } = props;
  const parent = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const latest = useRef(props);
  latest.current = props;
  const { width } = useSize(parent);
  const shape = JSON.stringify([
    props.x,
    props.y,
    props.logX,
    !!props.marks,
    series.map((line) => line.label),
    isDark.value,
  ]);
  useEffect(() => {
    if (!parent.current || width === 0) return;
    const chosen = options(() => latest.current, width, height);
    const made = (plot.current = new uPlot(chosen, [[]], parent.current));
    return () => made.destroy();
  }, [shape, width, height]);
  useEffect(() => {
    const tables = series.map(({ points }): uPlot.AlignedData => [
      points.map(([x]) => x),
      points.map(([, y]) => y),
    ]);
    if (tables.length > 0) plot.current?.setData(uPlot.join(tables));
  });
  const ends = series.flatMap(({ label, points }) => {
    const last = points.at(-1);
    return last ? [`${label} ends at ${figure(last[1])}.`] : [];
  });
  const marked = marks.length > 0 ? [`Marked up to ${marks.at(-1)?.label ?? ""}.`] : [];
  return (
    <div
      class="chart"
      role="img"
      aria-label={[`${label}.`, ...ends, ...marked].join(" ")}
      ref={parent}
      style={{ minHeight: `${height + 28}px` }}
    />
  );
}
