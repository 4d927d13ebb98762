// A pattern table as rows of bits to click.
import type { TableForm } from "@wasm";

const MOST_BITS = 96;
export const MOST_GRID_ROWS = 200;

/** For each row, the bits of each column. */
export type Grid = string[][];

export const columnsOf = ({ inputs, outputs }: TableForm) => [...inputs, ...outputs];

export const blankRow = ({ inputs, outputs }: TableForm) => [
  ...inputs.map(({ width }) => "0".repeat(width)),
  ...outputs.map(({ width }) => "X".repeat(width)),
];

export function writeGrid(form: TableForm, grid: Grid): string {
  const columns = columnsOf(form);
  const line = (cells: string[]) => {
    const padded = cells.map((cell, at) => cell.padEnd(columns[at]?.name.length ?? 0));
    if (form.outputs.length > 0) padded.splice(form.inputs.length, 0, "|");
    return `${padded.join(" ").trimEnd()}\n`;
  };
  return [columns.map(({ name, width }) => name.padEnd(width)), ...grid].map(line).join("");
}

/** A test of two rows starts with both. */
export const blankRows = (form: TableForm) =>
  writeGrid(
    form,
    Array.from({ length: form.most_rows === 2 ? 2 : 1 }, () => blankRow(form)),
  );

/** Null if the grid could not hold all of the text, or would be too large to use. */
export function readGrid(form: TableForm, text: string): Grid | null {
  const columns = columnsOf(form);
  const [header, ...rows] = text
    .split("\n")
    .filter((line) => line.trim())
    .map((line) => line.replace("|", " ").trim().split(/\s+/));
  const fits = (cells: string[]) =>
    cells.length === columns.length &&
    cells.every((cell, at) => /^[01X]+$/.test(cell) && cell.length === columns[at]?.width);
  const isPlain =
    header?.join(" ") === columns.map(({ name }) => name).join(" ") && rows.every(fits);
  const bits = columns.reduce((sum, { width }) => sum + width, 0);
  return isPlain && bits <= MOST_BITS && rows.length <= MOST_GRID_ROWS ? rows : null;
}
