import { useEffect, useRef } from "preact/hooks";
import type { DifferenceWaves, PortWave } from "@wasm";
import { classes } from "@/components/format";
import { LETTER, ROW_HEIGHT, Trace, formatted, stretches } from "@/components/waveform/Trace";

interface LaneProps {
  wave: PortWave;
  kind: string;
  cell: number;
  /** The wave that this one should equal. */
  wanted?: PortWave;
}

const shown = ({ values, signed }: PortWave) =>
  values.map((bits) => formatted(bits, bits.length > 8 ? "hex" : "binary", signed));

function Lane({ wave, kind, cell, wanted }: LaneProps) {
  const isWord = (wave.values[0]?.length ?? 0) > 1;
  const differs = (bits: string, row: number) =>
    Array.from(wanted?.values[row] ?? "").some((bit, at) => bit !== "X" && bit !== bits[at]);
  return (
    <div class={classes("lane", wanted && "faulty")}>
      <span class="name" title={wave.name}>
        <span>{wave.name}</span>
        <small>{kind}</small>
      </span>
      <svg
        width={wave.values.length * cell}
        height={ROW_HEIGHT}
        role="img"
        aria-label={`${wave.name}, ${kind}: ${wave.values.join(" ")}`}
      >
        {wave.values.map(
          (bits, row) =>
            differs(bits, row) && (
              <rect key={row} class="difference" x={row * cell} width={cell} height={ROW_HEIGHT} />
            ),
        )}
        <Trace of={stretches(shown(wave), cell)} isWord={isWord} faulty={!!wanted} />
        {!isWord &&
          wave.values.length <= 8 &&
          wave.values.map((bit, row) => (
            <text key={row} class="digit" x={(row + 0.5) * cell} y={18}>
              {bit}
            </text>
          ))}
      </svg>
    </div>
  );
}

/** The rows that lead to a difference. `names` are those of the two designs, a word each. */
export function Difference({ waves, names }: { waves: DifferenceWaves; names: [string, string] }) {
  const frame = useRef<HTMLDivElement>(null);
  const all = [...waves.inputs, ...waves.outputs.flat()];
  const letters = Math.max(...all.map((wave) => shown(wave)[0]?.length ?? 0));
  const cell = Math.max(waves.rows <= 8 ? 56 : 30, Math.min(150, Math.ceil(letters * LETTER + 16)));
  const differing = waves.outputs.filter(([a, b]) => a.values.join() !== b.values.join());
  const agreeing = waves.outputs.filter((pair) => !differing.includes(pair));
  // The difference is in the last row.
  useEffect(() => frame.current?.scrollTo({ left: frame.current.scrollWidth }), [waves]);
  return (
    <div
      ref={frame}
      class="waveform frame shrink"
      role="group"
      aria-label="The rows that tell the designs apart"
      tabIndex={0}
      style={{ "--cell": `${cell}px` }}
    >
      <div class="lane head" aria-hidden="true">
        <span class="name">Row</span>
        {Array.from({ length: waves.rows }, (_, row) => (
          <span key={row} class={classes("tick", row === waves.rows - 1 && "current")}>
            {waves.skipped + row + 1}
          </span>
        ))}
      </div>
      {differing.map(([first, second]) => [
        <Lane key={first.name} wave={first} kind={names[0]} cell={cell} />,
        <Lane key={`${first.name} 2`} wave={second} kind={names[1]} cell={cell} wanted={first} />,
      ])}
      {waves.inputs.map((wave) => (
        <Lane key={wave.name} wave={wave} kind="in" cell={cell} />
      ))}
      {agreeing.map(([wave]) => (
        <Lane key={wave.name} wave={wave} kind="out" cell={cell} />
      ))}
    </div>
  );
}
