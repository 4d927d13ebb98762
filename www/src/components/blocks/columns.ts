// Deals boxes into columns. Signals run from left to right as far as the room allows: where the
// natural order is too wide or too tall, it is folded, and some wires run back.
import type { Box, Room } from "./layout";

/** What a wire that passes through a column, and one that runs along a channel, take up. */
export const [LANE, TRACK] = [9, 7];
export const [GAP, CHANNEL] = [12, 16];
const STEPS_PER_BOX = 110;

export interface Wire {
  from: number;
  to: number[];
}

/** Random numbers that are the same each time, so that a design is always drawn the same. */
export function seeded() {
  let seed = 20_011;
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

export const outerWidth = ({ left, width, right }: Box) => left + width + right;
export const outerHeight = ({ above, height, below }: Box) => above + height + below + GAP;

/** Each box one column after what it reads. Loops are cut behind registers, where possible. */
export function naturalColumns(boxes: Box[], wires: Wire[]): number[] {
  const after = boxes.map((): number[] => []);
  const reaches = (from: number, to: number, seen = new Set<number>()): boolean =>
    from === to ||
    (after[from] ?? []).some((next) => !seen.has(next) && reaches(next, to, seen.add(next)));
  const cost = ([from, to]: [number, number]) =>
    2 * Number(boxes[from]?.isClocked) + Number(to < from);
  const edges = wires.flatMap(({ from, to }) =>
    to.map((reader): [number, number] => [from, reader]),
  );
  for (const [from, to] of edges.sort((a, b) => cost(a) - cost(b)))
    if (!after[from]?.includes(to) && !reaches(to, from)) after[from]?.push(to);
  const hasInputs = boxes.some(({ side }) => side < 0);
  const columns = boxes.map(({ side }) => Number(hasInputs && side >= 0));
  const push = (box: number) => {
    for (const next of after[box] ?? []) {
      if ((columns[next] ?? 0) > (columns[box] ?? 0)) continue;
      columns[next] = (columns[box] ?? 0) + 1;
      push(next);
    }
  };
  boxes.forEach((_, box) => push(box));
  const last = Math.max(
    0,
    ...columns.map((column, box) => column + Number(boxes[box]?.side !== 1)),
  );
  const order = [...boxes.keys()].sort((a, b) => (columns[b] ?? 0) - (columns[a] ?? 0));
  for (const box of order) {
    const [side, readers] = [boxes[box]?.side, after[box] ?? []];
    const sources = after.filter((list) => list.includes(box)).length;
    if (side === 1) columns[box] = last;
    else if (side === 0 && readers.length > 0 && sources <= 1)
      columns[box] = Math.min(...readers.map((reader) => columns[reader] ?? 0)) - 1;
  }
  return packed(columns);
}

/** The same order without empty columns. */
function packed(columns: number[]): number[] {
  const used = [...new Set(columns)].sort((a, b) => a - b);
  return columns.map((column) => used.indexOf(column));
}

/** How bad these columns are: long and backward wires count, and what overflows counts most. */
function costOf(boxes: Box[], wires: Wire[], columns: number[], count: number, room: Room) {
  const [widths, heights] = [new Float64Array(count), new Float64Array(count)];
  let [cost, width] = [0, 0];
  boxes.forEach((box, index) => {
    const column = columns[index] ?? 0;
    widths[column] = Math.max(widths[column] ?? 0, outerWidth(box));
    heights[column] = (heights[column] ?? 0) + outerHeight(box);
    if (box.side) cost += 3.5 * (box.side < 0 ? column : count - 1 - column);
  });
  for (const { from, to } of wires) {
    const start = (columns[from] ?? 0) + 1;
    let [low, high] = [start, start];
    for (const reader of to) {
      const end = columns[reader] ?? 0;
      if (end < start) cost += boxes[from]?.isClocked ? 0.8 : 3;
      low = Math.min(low, end);
      high = Math.max(high, end);
    }
    cost += high - low;
    width += TRACK * (0.6 + 0.35 * (high - low));
    for (let column = low; column < high; column++) heights[column] = (heights[column] ?? 0) + LANE;
  }
  let overflow = 0;
  for (let column = 0; column < count; column++) {
    width += (widths[column] ?? 0) + CHANNEL;
    overflow += Math.max(0, (heights[column] ?? 0) - room.height);
  }
  overflow += Math.max(0, width - room.width);
  return { cost: cost + overflow * 0.4, overflow };
}

/** The natural columns folded into `count`, by annealing. Null if they are far from fitting. */
export function foldedColumns(
  boxes: Box[],
  wires: Wire[],
  natural: number[],
  count: number,
  room: Room,
) {
  const last = Math.max(1, ...natural);
  const columns = natural.map((column) => Math.round((column * (count - 1)) / last));
  const random = seeded();
  let now = costOf(boxes, wires, columns, count, room);
  let best = { ...now, columns: [...columns] };
  const steps = STEPS_PER_BOX * boxes.length;
  for (let step = 0; step < steps; step++) {
    const [a, b] = [Math.floor(random() * boxes.length), Math.floor(random() * boxes.length)];
    const [oldA = 0, oldB = 0] = [columns[a], columns[b]];
    if (random() < 0.3) [columns[a], columns[b]] = [oldB, oldA];
    else columns[a] = Math.floor(random() * count);
    if (columns[a] === oldA) continue;
    const next = costOf(boxes, wires, columns, count, room);
    if (next.cost - now.cost <= -Math.log(random()) * 4 * (1 - step / steps)) now = next;
    else [columns[b], columns[a]] = [oldB, oldA];
    if (now.cost < best.cost) best = { ...now, columns: [...columns] };
  }
  return best.overflow > 40 ? null : packed(best.columns);
}
