// The nets of a path over time, without and with the defect, and the clock that samples the last of
// them.
import type { TimedNet, TimedWave, Timing } from "@wasm";
import { Canvas } from "@/components/Canvas";
import { classes } from "@/components/format";
import { labelsOf } from "@/components/names";
import { LETTER, ROW_HEIGHT, type Stretch, Trace } from "@/components/waveform/Trace";
import { selectNet } from "@/state/selection";
import "./delay.css";

const [AXIS, PLOT, LEAD, MARGIN] = [40, 470, 24, 12];
const MOST_LETTERS = 18;

const isSame = (a: TimedWave, b: TimedWave) =>
  a.values === b.values && a.times.join() === b.times.join();

/** Round times from 0 to `end`, about eight of them. */
function ticks(end: number): number[] {
  const unit = 10 ** Math.floor(Math.log10(end / 8));
  const step = unit * ([1, 2, 5].find((factor) => end / (unit * factor) <= 10) ?? 10);
  return Array.from({ length: Math.floor(end / step) + 1 }, (_, index) =>
    Number((index * step).toPrecision(6)),
  );
}

function lanesOf({ path, sides, output }: Timing, withSides: boolean): TimedNet[] {
  const last = path.at(-1);
  const isOutput = last?.name === output.name && isSame(last.slow, output.slow);
  return [...(withSides ? sides : []), ...(isOutput ? path : [...path, output])];
}

export function TimedWaves({
  timing,
  withSides,
  label,
}: {
  timing: Timing;
  withSides: boolean;
  label: string;
}) {
  const { clock, sampled, expected } = timing;
  const lanes = lanesOf(timing, withSides);
  const labels = labelsOf(
    lanes.map(({ name }) => name),
    MOST_LETTERS,
  );
  const end =
    1.12 *
    Math.max(
      0.001,
      clock,
      ...lanes.map(({ slow, good }) => Math.max(slow.times.at(-1) ?? 0, good.times.at(-1) ?? 0)),
    );
  const left =
    2 * MARGIN + LETTER * Math.min(MOST_LETTERS, Math.max(...lanes.map(({ name }) => name.length)));
  const x = (time: number) => left + LEAD + (time / end) * PLOT;
  const stretches = ({ values, times }: TimedWave): Stretch[] =>
    Array.from(values, (value, index) => ({
      value,
      from: index ? x(times[index - 1] ?? 0) : left,
      to: x(times[index] ?? end),
    }));
  const bottom = AXIS + lanes.length * ROW_HEIGHT;
  const footer = (
    <>
      <span>
        <i class="key delay-good" /> as designed
      </span>
      <span>
        <i class="key" /> with the defect
      </span>
    </>
  );
  return (
    <Canvas
      label={`Timed waveform. ${label}`}
      width={x(end) + MARGIN}
      height={bottom + 28}
      focus={{ x: x(clock), y: bottom }}
      footer={footer}
    >
      <g class="delay-waves">
        <rect class="late" x={x(clock)} y={AXIS} width={x(end) - x(clock)} height={bottom - AXIS} />
        {ticks(end).map((time) => (
          <g key={time} class="tick">
            <path d={`M${x(time)},${AXIS - 3}V${bottom}`} />
            <text x={x(time)} y={AXIS - 7}>
              {time}
            </text>
          </g>
        ))}
        {lanes.map(({ name, good, slow }, index) => (
          <g
            key={index}
            transform={`translate(0,${AXIS + index * ROW_HEIGHT})`}
            onClick={() => {
              selectNet(name);
            }}
          >
            <text
              class={classes(
                "name",
                name === timing.slow && "slow",
                withSides && index < timing.sides.length && "side",
              )}
              x={left - 8}
              y={17}
            >
              <title>{name}</title>
              {labels.get(name)}
            </text>
            {!isSame(good, slow) && <Trace of={stretches(slow)} faulty />}
            <Trace of={stretches(good)} />
          </g>
        ))}
        <text class="event" x={x(0)} y={14}>
          launch
        </text>
        <g class={classes("clock", sampled === expected ? "good" : "bad")}>
          <path d={`M${x(clock)},18v4M${x(clock)},${AXIS - 3}V${bottom + 6}`} />
          <text x={x(clock)} y={14}>
            clock
          </text>
          <text class="sample" x={Math.max(x(clock), left + 150) + 20} y={bottom + 19}>
            {sampled === expected
              ? `✓ samples ${sampled}`
              : `✗ samples ${sampled}, not ${expected}`}
          </text>
        </g>
      </g>
    </Canvas>
  );
}
