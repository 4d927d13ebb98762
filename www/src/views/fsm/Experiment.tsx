import { useRef } from "preact/hooks";
import type { ShiftExperiment } from "@wasm";
import { Download } from "@/components/Download";
import { classes, count } from "@/components/format";
import { useSize } from "@/components/hooks";
import { laneNames } from "@/components/waveform/names";
import { LETTER, ROW_HEIGHT, Trace, formatted, stretches } from "@/components/waveform/Trace";

const MOST_ROWS = 300;
const LONGEST_BINARY = 8;

/** The waveform of the rewritten design, which is not yet the page's design. */
export function Experiment({
  of,
  machine,
  input,
}: {
  of: ShiftExperiment;
  machine: string;
  input: string;
}) {
  const ports = [...of.inputs, ...of.outputs].map(({ name, values }) => {
    const width = values[0]?.length ?? 0;
    const radix = width > LONGEST_BINARY ? "hex" : "binary";
    return {
      name,
      isWord: width > 1,
      values: values.slice(0, MOST_ROWS).map((bits) => formatted(bits, radix, false)),
    };
  });
  const states = of.states.slice(0, MOST_ROWS);
  const lanes = ports.toSpliced(of.inputs.length, 0, {
    name: machine,
    isWord: true,
    values: states,
  });
  const letters = Math.max(
    ...lanes.map(({ values }) => Math.max(...values.map((value) => value.length))),
  );
  const cell = Math.ceil(Math.min(Math.max(letters, 3), 20) * LETTER) + 14;
  const ref = useRef<HTMLDivElement>(null);
  const names = laneNames(
    lanes.map(({ name }) => name),
    useSize(ref).width,
    states.length * cell,
  );
  return (
    <>
      <div
        ref={ref}
        class="waveform frame"
        role="group"
        aria-label="Waveform of the experiment"
        tabIndex={0}
        style={{ "--cell": `${cell}px`, "--name": names.width }}
      >
        <div class="lane head">
          <span class="name">Clock</span>
          {states.map((_, row) => (
            <span key={row} class="tick">
              {row + 1}
            </span>
          ))}
        </div>
        {lanes.map(({ name, isWord, values }, index) => (
          <div
            key={index}
            class={classes("lane", (name === input || index === of.inputs.length) && "selected")}
          >
            <span class="name" title={name}>
              <span>{names.labels.get(name)}</span>
            </span>
            <svg
              width={values.length * cell}
              height={ROW_HEIGHT}
              role="img"
              aria-label={`${name}: ${values.join(" ")}`}
            >
              <Trace of={stretches(values, cell)} isWord={isWord} />
            </svg>
          </div>
        ))}
      </div>
      <div class="toolbar">
        <Download suffix="_experiment.pat" content={() => of.table}>
          Patterns
        </Download>
        <Download
          suffix="_tb.vhd"
          content={() => of.testbench ?? ""}
          disabled={of.testbench === null}
        >
          Testbench
        </Download>
        {of.states.length > MOST_ROWS && (
          <span class="muted">
            The first {MOST_ROWS} of {count(of.states.length)} clocks are shown.
          </span>
        )}
      </div>
    </>
  );
}
