// How wide a text will be. Nothing on a diagram is smaller than `FONT`.
export const FONT = 11;
export const LINE = 14;
/** The width of a letter of a value. */
export const DIGIT = 6.7;

const known = new Map<string, number>();
let pen: CanvasRenderingContext2D | null | undefined;

export function textWidth(text: string, isBold = false): number {
  const key = `${Number(isBold)}${text}`;
  let width = known.get(key);
  if (width === undefined) {
    pen ??= document.createElement("canvas").getContext("2d");
    const family = getComputedStyle(document.documentElement).getPropertyValue("--sans");
    if (pen) pen.font = `${isBold ? "600 12" : FONT}px ${family}`;
    width = Math.ceil(pen?.measureText(text).width ?? text.length * DIGIT);
    known.set(key, width);
  }
  return width;
}

/** Names tend to differ at either end, so the middle goes. */
export function clip(text: string, letters: number): string {
  if (text.length <= letters) return text;
  const tail = Math.floor((letters - 1) / 3);
  return `${text.slice(0, letters - 1 - tail)}…${tail > 0 ? text.slice(-tail) : ""}`;
}

/** As many items as go into some lines of so many letters, and then the number of the others. */
export function listed(items: string[], lines: number, letters: number): string[] {
  const separator = items.every((item) => /^\W|^(mux|and|or|xor|not|nand|nor|xnor|mod)$/.test(item))
    ? "  "
    : ", ";
  const rows: string[][] = [];
  let shown = 0;
  for (const item of items) {
    const row = rows.at(-1);
    const spare = rows.length === lines && shown < items.length - 1 ? 3 : 0;
    if (row && [...row, item].join(separator).length + spare <= letters) row.push(item);
    else if (rows.length < lines) rows.push([clip(item, letters)]);
    else break;
    shown++;
  }
  const rest =
    shown < items.length ? (separator === ", " ? ` +${items.length - shown}` : " …") : "";
  return rows.map((row, index) => row.join(separator) + (index === rows.length - 1 ? rest : ""));
}
