// One signal over time. It knows nothing of where the values come from.
import { classes } from "../format";

export const ROW_HEIGHT = 26;
const [HIGH, LOW] = [6, 21];
const MIDDLE = (HIGH + LOW) / 2;
export const LETTER = 6.7;

export type Radix = "hex" | "decimal" | "binary";

export function formatted(bits: string, radix: Radix, isSigned: boolean): string {
  if (/^X+$/.test(bits)) return "X";
  if (bits.length <= 1 || radix === "binary") return bits;
  if (radix === "hex") {
    const nibbles = bits.padStart(Math.ceil(bits.length / 4) * 4, "0").match(/.{4}/g) ?? [];
    return nibbles
      .map((nibble) =>
        nibble.includes("X") ? "x" : parseInt(nibble, 2).toString(16).toUpperCase(),
      )
      .join("");
  }
  if (bits.includes("X")) return "x";
  return String(isSigned ? BigInt.asIntN(bits.length, BigInt(`0b${bits}`)) : BigInt(`0b${bits}`));
}

/** A stretch of time, in pixels, over which a signal keeps its value. */
export interface Stretch {
  from: number;
  to: number;
  value: string;
}

export function stretches(values: string[], cell: number): Stretch[] {
  const all: Stretch[] = [];
  values.forEach((value, index) => {
    const last = all.at(-1);
    if (last?.value === value) last.to += cell;
    else all.push({ from: index * cell, to: (index + 1) * cell, value });
  });
  return all;
}

const level = (bit: string) => (bit === "1" ? HIGH : bit === "0" ? LOW : MIDDLE);

/** Bits as a line, with X as a hatched band; words as boxes with their value. */
export function Trace({
  of,
  isWord,
  faulty,
}: {
  of: Stretch[];
  isWord?: boolean;
  faulty?: boolean;
}) {
  const line = ({ from, to, value }: Stretch, index: number) =>
    `${index ? "V" : `M${from},`}${level(value)}H${to}`;
  const box = ({ from, to }: Stretch) =>
    `M${from},${MIDDLE}l3,${HIGH - MIDDLE}H${to - 3}l3,${MIDDLE - HIGH}l-3,${LOW - MIDDLE}H${from + 3}Z`;
  const label = ({ from, to, value }: Stretch) => {
    const letters = Math.floor((to - from - 6) / LETTER);
    return value.length > letters ? `…${value.slice(value.length - letters + 1)}` : value;
  };
  return (
    <g class={classes("trace", faulty && "faulty")}>
      {of.map(
        (part, index) =>
          part.value === "X" && (
            <rect
              key={index}
              class="unknown"
              x={part.from}
              y={HIGH}
              width={part.to - part.from}
              height={LOW - HIGH}
            />
          ),
      )}
      <path d={of.map(isWord ? box : line).join("")} />
      {isWord &&
        of.map((part, index) => (
          <text
            key={index}
            x={Math.min(
              (part.from + part.to) / 2,
              part.from + 8 + (part.value.length * LETTER) / 2 + 12,
            )}
            y={MIDDLE + 4}
          >
            {label(part)}
          </text>
        ))}
    </g>
  );
}
