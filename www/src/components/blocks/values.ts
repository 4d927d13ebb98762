// The value on a bus, as text.
import type { BlockNet, BusValue } from "@wasm";

export type Radix = "hex" | "decimal" | "binary";

type Bus = Pick<BlockNet, "width" | "signed" | "literals">;

const LONGEST_LITERAL = 12;

/** Stands for a digit whose bits no gate computes. */
const ABSENT = "·";

function hexDigit(bits: string): string {
  if (/^[01]+$/.test(bits)) return parseInt(bits, 2).toString(16).toUpperCase();
  return bits.includes("?") ? ABSENT : /^Z+$/.test(bits) ? "Z" : "X";
}

/** `bits` start with the leftmost. An enumeration gives its literal, unless binary is asked for. */
export function valueText(bits: string, { signed, literals }: Bus, radix: Radix): string {
  if (radix === "binary") return bits.replaceAll("?", ABSENT);
  const isKnown = /^[01]+$/.test(bits);
  const literal = isKnown ? literals[parseInt(bits, 2)] : undefined;
  if (literal !== undefined) return literal;
  if (radix === "hex") return (bits.match(/.{1,4}(?=(.{4})*$)/g) ?? []).map(hexDigit).join("");
  if (!isKnown) return hexDigit(bits);
  const number = BigInt(`0b${bits}`);
  return String(signed ? BigInt.asIntN(bits.length, number) : number);
}

/** The good value and, if it is another, the faulty one. */
export function valueTexts(value: BusValue | null, bus: Bus, radix: Radix): string[] {
  if (!value) return [];
  const sides = value.good === value.faulty ? [value.good] : [value.good, value.faulty];
  return sides.map((bits) => valueText(bits, bus, radix));
}

/** The most letters that a value of this bus is drawn with. */
export function lettersOf({ width, signed, literals }: Bus, radix: Radix): number {
  if (width > 128) return 0;
  if (radix === "binary") return width;
  if (literals.length > 0)
    return Math.min(LONGEST_LITERAL, Math.max(...literals.map(({ length }) => length)));
  return radix === "hex" ? Math.ceil(width / 4) : Math.ceil(width * Math.log10(2)) + Number(signed);
}
