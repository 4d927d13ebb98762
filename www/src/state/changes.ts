// Values that the user has put into a table of inputs, as links carry them.
import type { Change } from "@wasm";
import { integer, listOf, record, text } from "./fields";

const MOST_ROWS = 1_000_000;

export const changeList = () =>
  listOf(record<Change>({ row: integer(1, 1, MOST_ROWS), name: text(), value: text() }), 20_000);

/** A later change to the same cell replaces the earlier one. */
export function withChanges(changes: Change[], added: Change[]): Change[] {
  const cells = new Set(added.map(({ row, name }) => `${row} ${name}`));
  return [...changes.filter(({ row, name }) => !cells.has(`${row} ${name}`)), ...added];
}
