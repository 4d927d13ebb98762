import type { Trace as Values } from "@wasm";
import { classes } from "@/components/format";
import { LETTER, ROW_HEIGHT, Trace, formatted, stretches } from "@/components/waveform/Trace";

const MOST_ROWS = 256;
const WIDEST_BINARY = 8;

const isWrong = (value = "", wanted = "") =>
  Array.from(wanted).some((bit, at) => bit !== "X" && bit !== value.charAt(at));

/** The run in which a design goes wrong, with what each output should have been. */
export function Counterexample({ of }: { of: Values[] }) {
  const rows = of[0]?.values.length ?? 0;
  const first = Math.max(0, rows - MOST_ROWS);
  const shown = (values: string[], signed: boolean) =>
    values
      .slice(first)
      .map((bits) => formatted(bits, bits.length > WIDEST_BINARY ? "hex" : "binary", signed));
  const letters = of.flatMap(({ values, signed }) => shown(values, signed).map((it) => it.length));
  const cell = Math.max(44, Math.ceil(Math.max(...letters) * LETTER) + 18);
  const lane = ({ name, signed, values, wanted }: Values, isWanted: boolean) => {
    const bits = isWanted && wanted ? wanted : values;
    const isOff = !isWanted && !!wanted && isWrong(values.at(-1), wanted.at(-1));
    const [texts, role] = [shown(bits, signed), wanted ? (isWanted ? "wanted" : "yours") : "input"];
    const width = texts.length * cell;
    return (
      <div key={`${name} ${role}`} class={classes("lane", isOff && "faulty")}>
        <div class="name">
          <span>{name}</span>
          <small>{role}</small>
        </div>
        <svg width={width} height={ROW_HEIGHT} role="img" aria-label={texts.join(", ")}>
          {isOff && <rect class="difference" x={width - cell} width={cell} height={ROW_HEIGHT} />}
          <Trace of={stretches(texts, cell)} isWord={(bits[0]?.length ?? 0) > 1} faulty={isOff} />
          {bits[0]?.length === 1 && (
            <text class="digit" x={width - cell / 2} y={17}>
              {texts.at(-1)}
            </text>
          )}
        </svg>
      </div>
    );
  };
  return (
    <div
      class="waveform frame counterexample"
      style={{ "--cell": `${cell}px` }}
      role="group"
      aria-label="Counterexample"
      tabIndex={0}
    >
      <div class="lane head">
        <div class="name">Row</div>
        {Array.from({ length: rows - first }, (_, at) => (
          <div key={at} class="tick">
            {first + at + 1}
          </div>
        ))}
      </div>
      {of.flatMap((port) =>
        port.wanted ? [lane(port, true), lane(port, false)] : lane(port, false),
      )}
    </div>
  );
}
