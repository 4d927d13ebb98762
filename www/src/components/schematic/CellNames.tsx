import type { Part } from "@wasm";
import { shorten } from "../format";
import { MOST_LETTERS, type Placed, cellKind } from "./layout";

/** The words on a library cell's box: its instance above, its kind below, and its pins within. */
export function CellNames({ part, at }: { part: Part; at: Placed }) {
  return (
    <>
      <text class="name above" x={at.width / 2} y={-at.height / 2 - 4}>
        {shorten(part.cell?.instance ?? "", 11)}
      </text>
      {part.pins.map(({ name }, index) => (
        <text key={index} class="pin" x={3} y={(at.wires[index]?.at(-1)?.y ?? at.y) - at.y + 4}>
          {shorten(name ?? "", MOST_LETTERS)}
        </text>
      ))}
      {part.kind === "cell" && (
        <text class="pin" x={at.width - 3} y={4} text-anchor="end">
          {shorten(part.cell?.pin ?? "", MOST_LETTERS)}
        </text>
      )}
      <text class="kind" x={at.width / 2} y={at.height / 2 + 12} text-anchor="middle">
        {shorten(cellKind(part), MOST_LETTERS)}
      </text>
    </>
  );
}
