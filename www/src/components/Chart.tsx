import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { isDark } from "@/shell/mode";
import { useSize } from "./hooks";

export interface Series {
  label: string;
  /** Ascending in x. */
  points: (readonly [x: number, y: number])[];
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
}

/** Series differ in their dashes too, so that colour is not the only cue. */
const DASHES = [[], [6, 4], [2, 3], [10, 3, 2, 3]];
const COLOURS = ["--accent", "--effect", "--good", "--proved"];

function options({ x, y, series, logX }: Props, width: number, height: number): uPlot.Options {
  const colour = (name = "--ink") =>
    getComputedStyle(document.documentElement).getPropertyValue(name);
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
  }));
  const legend = {
    markers: {
      dash: (_: uPlot, index: number) => ["solid", "dashed", "dotted"][(index - 1) % 3] ?? "solid",
    },
  };
  return {
    width,
    height,
    legend,
    // The enum exists only in the declarations.
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment
    scales: { x: { time: false, distr: logX ? 3 : 1 } },
    axes: [axis(x, 30), axis(y, 50)],
    series: [{ label: x }, ...lines],
  };
}

/** A line chart that may grow while it is shown. */
export function Chart(props: Props) {
  const { label, series, height = 220 } = props;
  const parent = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  const { width } = useSize(parent);
  const shape = JSON.stringify([
    props.x,
    props.y,
    props.logX,
    series.map((line) => line.label),
    isDark.value,
  ]);
  useEffect(() => {
    if (!parent.current || width === 0) return;
    const made = (plot.current = new uPlot(options(props, width, height), [[]], parent.current));
    return () => made.destroy();
  }, [shape, width, height]);
  useEffect(() => {
    const tables = series.map(({ points }): uPlot.AlignedData => [
      points.map(([x]) => x),
      points.map(([, y]) => y),
    ]);
    if (tables.length > 0) plot.current?.setData(uPlot.join(tables));
  });
  return (
    <div
      class="chart"
      role="img"
      aria-label={label}
      ref={parent}
      style={{ minHeight: `${height + 28}px` }}
    />
  );
}
