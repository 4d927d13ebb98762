// Chooses what to draw: the sheet and the detail that tell most, among those that fit the room at
// full size. Nothing is ever shrunk.
import type { BlockSheet } from "@wasm";
import { foldedColumns, naturalColumns, outerHeight, outerWidth } from "./columns";
import { type Detail, type Figure, type Style, draft } from "./figures";
import { type Layout, type Room, layOut, wiresOf } from "./layout";

export interface Plan extends Layout {
  /** A position in the sheets. */
  sheet: number;
  figures: Figure[];
  /** The clocks and resets that have no wires, by their nets. */
  unwired: number[];
}

/** Boxes that cover more of the room than this leave none for their wires. */
const MOST_COVERED = 0.62;
/** Bounds the time: each try takes some milliseconds. */
const MOST_TRIES = 14;

const fits = ({ width, height }: Room, room: Room) => width <= room.width && height <= room.height;

/** The natural layout if it fits, or else a folded one that does. */
function arrange(figures: Figure[], room: Room): Layout | undefined {
  const wires = wiresOf(figures);
  const natural = naturalColumns(figures, wires);
  const count = Math.max(...natural) + 1;
  const usual = figures.reduce((sum, figure) => sum + outerWidth(figure), 0) / figures.length;
  const most = Math.max(2, Math.round(room.width / (usual + 30 + wires.length)));
  if (count <= most + 2) {
    const layout = layOut(figures, natural, room);
    if (fits(layout, room)) return layout;
  }
  const counts =
    count < most ? [count, count + 1, most] : [Math.min(count, most + 1), most, most - 1];
  for (const columns of new Set(counts)) {
    const folded = foldedColumns(figures, wires, natural, columns, room);
    const layout = folded && layOut(figures, folded, room);
    if (layout && fits(layout, room)) return layout;
  }
  return undefined;
}

/** How much a sheet tells in this detail. A cluster tells little: it is only a name for a heap. */
function worthOf({ blocks }: BlockSheet, detail: Detail): number {
  const inner = blocks.filter(({ key }) => key);
  const clusters = inner.filter(({ kind }) => kind === "cluster").length;
  const told = Math.log2(1 + Math.min(inner.length, 24) - clusters / 2);
  return told + detail * 0.3 - (clusters > 0 ? 0.45 : 0);
}

const clutterOf = ({ crossings, folds }: Layout) => crossings / 110 + folds / 20;

/** How often the layout that is shown starts afresh: as often as takes about a tenth of a second. */
const startsFor = (figures: Figure[]) =>
  Math.max(1, Math.min(16, Math.floor(300 / figures.flatMap(({ inlets }) => inlets).length)));

type Look = Omit<Style, "detail">;

/** One sheet in its natural layout, however large that is. */
export function unfitted(sheets: BlockSheet[], sheet: number, style: Style, room: Room): Plan {
  const { figures, unwired } = draft(sheets[sheet] as BlockSheet, style);
  return {
    sheet,
    figures,
    unwired,
    ...layOut(figures, naturalColumns(figures, wiresOf(figures)), room, startsFor(figures)),
  };
}

export function fitted(sheets: BlockSheet[], look: Look, room: Room): Plan {
  const choices = sheets.flatMap((drawn, sheet) =>
    ([2, 1, 0] as const).flatMap((detail) => {
      const drafted = draft(drawn, { ...look, detail });
      const { figures } = drafted;
      const area = figures.reduce(
        (sum, figure) => sum + outerWidth(figure) * outerHeight(figure),
        0,
      );
      // Each pin brings a length of wire.
      const wiring = figures.reduce((sum, { inlets }) => sum + inlets.length, 0) * 700;
      const mayFit =
        area + wiring < MOST_COVERED * room.width * room.height &&
        figures.every((figure) => outerHeight(figure) < room.height);
      return mayFit ? [{ ...drafted, sheet, detail, worth: worthOf(drawn, detail) }] : [];
    }),
  );
  let best: (Plan & { worth: number }) | undefined;
  let open = choices.sort((a, b) => b.worth - a.worth);
  for (let tries = 0; open.length > 0 && (tries < MOST_TRIES || !best); tries++) {
    // The best few may all fail, so every other try is from the middle.
    const [choice] = open.splice(tries % 2 ? open.length >> 1 : 0, 1);
    if (!choice) break;
    const layout = arrange(choice.figures, room);
    const worth = layout ? choice.worth - clutterOf(layout) : -Infinity;
    if (layout && (!best || worth > best.worth)) best = { ...choice, ...layout, worth };
    const isHarder = ({ sheet, detail }: typeof choice) =>
      sheet > choice.sheet && detail >= choice.detail;
    open = open.filter(
      (other) => other.worth > (best?.worth ?? -Infinity) && (layout ?? !isHarder(other)),
    );
  }
  if (!best) return unfitted(sheets, 0, { ...look, detail: 0 }, room);
  const polished = layOut(best.figures, best.columns, room, startsFor(best.figures));
  return fits(polished, room) && polished.crossings <= best.crossings
    ? { ...best, ...polished }
    : best;
}
