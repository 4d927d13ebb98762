// Places boxes that have been dealt into columns, and routes their wires at right angles.
//
// Between two columns is a channel, in which each wire has one vertical track. A wire gets from
// channel to channel, forwards or backwards, through a lane of its own in the column between.
import { CHANNEL, GAP, LANE, TRACK, type Wire, seeded } from "./columns";

export interface Room {
  width: number;
  height: number;
}

export interface Point {
  x: number;
  y: number;
}

export interface Terminal {
  /** From the top of its box. */
  y: number;
  /** -1 if nothing is connected. */
  wire: number;
}

export interface Box extends Room {
  /** The room that its labels need on each side. */
  left: number;
  right: number;
  above: number;
  below: number;
  /** -1 for an input, 1 for an output. */
  side: number;
  isClocked: boolean;
  /** Whether its inlets may be put in any order. */
  swapsInlets: boolean;
  inlets: Terminal[];
  outlets: Terminal[];
}

export interface Placed extends Point {
  /** For each inlet: where it has come to be, and the whole way to it. */
  inlets: { y: number; way: Point[] }[];
}

export interface Layout extends Room {
  /** For each box, its column. */
  columns: number[];
  placed: Placed[];
  junctions: (Point & { wire: number })[];
  crossings: number;
  /** How many wires run back although they come from no register. */
  folds: number;
}

/** A box or a lane. `y` is its top. */
interface Slot extends Point {
  box?: Box;
  column: number;
  above: number;
  below: number;
  ends: End[];
}

/** Where a wire meets a slot. */
interface End {
  slot: Slot;
  offset: number;
  /** Whether the slot is on the left of the channel. */
  isLeft: boolean;
  run: Run;
}

/** A wire within one channel. The signal comes in by the first end. */
interface Run {
  wire: number;
  ends: End[];
  track: number;
  before?: Run;
}

const MARGIN = 8;
const SWEEPS = 8;

const level = ({ slot, offset }: End) => slot.y + offset;
const mean = (numbers: number[]) =>
  numbers.reduce((sum, number) => sum + number, 0) / numbers.length;
const partners = (end: End) =>
  end.run.ends[0] === end ? end.run.ends.slice(1) : end.run.ends.slice(0, 1);

export function wiresOf(boxes: Box[]): Wire[] {
  return boxes.flatMap(({ outlets }, from) =>
    outlets.flatMap(({ wire }) => {
      const to = [...boxes.keys()].filter((box) =>
        boxes[box]?.inlets.some((inlet) => inlet.wire === wire),
      );
      return to.length > 0 ? [{ from, to }] : [];
    }),
  );
}

function connect(boxes: Box[], inColumn: number[]) {
  const count = Math.max(0, ...inColumn) + 1;
  const columns = Array.from({ length: count }, (): Slot[] => []);
  const channels = Array.from({ length: count + 1 }, (): Run[] => []);
  const add = (column: number, above: number, below: number, box?: Box) => {
    const slot: Slot = { x: 0, y: 0, column, above, below, ends: [], box };
    columns[column]?.push(slot);
    return slot;
  };
  const attach = (run: Run, slot: Slot, offset: number, isLeft: boolean) => {
    const end = { slot, offset, isLeft, run };
    run.ends.push(end);
    slot.ends.push(end);
    return end;
  };
  const slots = boxes.map((box, index) =>
    add(inColumn[index] ?? 0, box.above + GAP / 2, box.height + box.below + GAP / 2, box),
  );
  const outlets = new Map(
    slots.flatMap(
      (slot) => slot.box?.outlets.map(({ wire, y }) => [wire, { slot, y }] as const) ?? [],
    ),
  );
  const runOf = (wire: number, channel: number): Run | undefined => {
    const [known, source] = [
      channels[channel]?.find((run) => run.wire === wire),
      outlets.get(wire),
    ];
    if (known || !source) return known;
    const step = Math.sign(channel - source.slot.column - 1);
    const run: Run = {
      wire,
      ends: [],
      track: 0,
      before: step ? runOf(wire, channel - step) : undefined,
    };
    if (run.before) {
      const lane = add(step > 0 ? channel - 1 : channel, LANE / 2, LANE / 2);
      attach(run.before, lane, 0, step < 0);
      attach(run, lane, 0, step > 0);
    } else attach(run, source.slot, source.y, true);
    channels[channel]?.push(run);
    return run;
  };
  const inlets = slots.map((slot) =>
    (slot.box?.inlets ?? []).map(({ wire, y }) => {
      const run = runOf(wire, slot.column);
      return run && attach(run, slot, y, false);
    }),
  );
  return { columns, channels, slots, inlets };
}

/** Moves each slot as near to its wish as its neighbours and `height` allow. */
function settle(column: Slot[], wish: (slot: Slot) => number, height: number) {
  const packs: { slots: [Slot, number][]; shift: number; weight: number }[] = [];
  let offset = 0;
  for (const slot of column) {
    offset += slot.above;
    let pack = {
      slots: [[slot, offset]] as [Slot, number][],
      shift: wish(slot) - offset,
      weight: slot.ends.length + 0.01,
    };
    for (let last = packs.at(-1); last && last.shift > pack.shift; last = packs.at(-1)) {
      const weight = last.weight + pack.weight;
      const shift = (last.shift * last.weight + pack.shift * pack.weight) / weight;
      pack = { slots: [...last.slots, ...pack.slots], shift, weight };
      packs.pop();
    }
    packs.push(pack);
    offset += slot.below;
  }
  for (const { slots, shift } of packs)
    for (const [slot, at] of slots)
      slot.y = Math.round(Math.max(0, Math.min(height - offset, shift)) + at);
}

/** Where `slot` would be level with what it is wired to, on one side or on both. */
function wishOf(slot: Slot, side = 0): number {
  const wishes = (facing: number) =>
    slot.ends.flatMap((end) =>
      facing === (end.isLeft ? -1 : 1)
        ? []
        : partners(end)
            .filter((other) => other.slot !== slot)
            .map((other) => level(other) - end.offset),
    );
  const found = [wishes(side), wishes(0)].find(({ length }) => length > 0);
  return found ? mean(found) : slot.y;
}

function sortInlets(slot: Slot) {
  if (!slot.box?.swapsInlets) return;
  const ends = slot.ends.filter(({ isLeft }) => !isLeft);
  const offsets = ends.map(({ offset }) => offset).sort((a, b) => a - b);
  const source = (end: End) => level(end.run.ends[0] ?? end);
  ends.sort((a, b) => source(a) - source(b)).forEach((end, at) => (end.offset = offsets[at] ?? 0));
}

const reach = ({ ends }: Run) => ({
  lefts: ends.filter(({ isLeft }) => isLeft).map(level),
  rights: ends.filter(({ isLeft }) => !isLeft).map(level),
  top: Math.min(...ends.map(level)),
  bottom: Math.max(...ends.map(level)),
});
type Reach = ReturnType<typeof reach>;

/** How often two wires cross if the track of `left` is on the left. */
function crossingsOf(left: Reach, right: Reach): number {
  const within = (levels: number[], { top, bottom }: Reach) =>
    levels.filter((y) => y > top && y < bottom).length;
  return within(left.rights, right) + within(right.lefts, left);
}

function crossings(channels: Run[][]): number {
  let sum = 0;
  for (const reaches of channels.map((runs) => runs.map(reach))) {
    reaches.forEach((a, index) => {
      for (const b of reaches.slice(0, index))
        if (a.top <= b.bottom && b.top <= a.bottom)
          sum += Math.min(crossingsOf(a, b), crossingsOf(b, a));
    });
  }
  return sum;
}

/** Crossings count most. Among orders with as many, short verticals are best. */
function untidiness(channels: Run[][]): number {
  const length = channels
    .flat()
    .map(reach)
    .reduce((sum, { top, bottom }) => sum + bottom - top, 0);
  return crossings(channels) + length / 120;
}

/** Exchanges neighbours in a column wherever that makes its two channels tidier. */
function exchange(column: Slot[], channels: Run[][]) {
  let now = untidiness(channels);
  const swap = (at: number) => {
    const [upper, lower] = [column[at], column[at + 1]] as [Slot, Slot];
    [lower.y, upper.y] = [upper.y - upper.above + lower.above, lower.y + lower.below - upper.below];
    [column[at], column[at + 1]] = [lower, upper];
  };
  const places = [...column.keys()].slice(0, -1);
  for (const at of [...places, ...places.toReversed()]) {
    swap(at);
    const next = untidiness(channels);
    if (next < now) now = next;
    else swap(at);
  }
}

/** Orders each column by where its wires lead. Each of `starts` begins from another shuffle. */
function order(columns: Slot[][], channels: Run[][], height: number, starts: number) {
  const all = columns.flat();
  const ends = all.flatMap((slot) => slot.ends);
  const state = () => ({
    cost: untidiness(channels),
    ys: all.map(({ y }) => y),
    offsets: ends.map(({ offset }) => offset),
  });
  const restore = ({ ys, offsets }: ReturnType<typeof state>) => {
    all.forEach((slot, at) => (slot.y = ys[at] ?? 0));
    ends.forEach((end, at) => (end.offset = offsets[at] ?? 0));
    for (const column of columns) column.sort((a, b) => a.y - b.y);
  };
  const random = seeded();
  const results = Array.from({ length: starts }, (_, start) => {
    // A wire's lanes start side by side, since no later step moves them together.
    const heights = new Map(channels.flat().map(({ wire }) => [wire, random()]));
    for (const slot of start ? all : [])
      slot.y = slot.box ? random() : (heights.get(slot.ends[0]?.run.wire ?? 0) ?? 0);
    for (const column of columns)
      settle(
        column.sort((a, b) => a.y - b.y),
        () => height / 2,
        height,
      );
    let best = state();
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      const side = (sweep + start) % 2 ? 1 : -1;
      for (const column of side > 0 ? columns.toReversed() : columns) {
        const wishes = new Map(
          column.map((slot) => [slot, wishOf(slot, sweep % 3 === 2 ? 0 : side)]),
        );
        const wish = (slot: Slot) => wishes.get(slot) ?? 0;
        const middle = (slot: Slot) => wish(slot) + (slot.below - slot.above) / 2;
        settle(
          column.sort((a, b) => middle(a) - middle(b)),
          wish,
          height,
        );
        column.forEach(sortInlets);
      }
      all.forEach(sortInlets);
      const now = state();
      if (now.cost < best.cost) best = now;
    }
    return best;
  });
  const improved = results
    .sort((a, b) => a.cost - b.cost)
    .slice(0, Math.ceil(starts / 4))
    .map((result) => {
      restore(result);
      for (let round = 0; round < (starts > 1 ? 3 : 0); round++) {
        columns.forEach((column, at) => exchange(column, channels.slice(at, at + 2)));
        all.forEach(sortInlets);
      }
      return state();
    });
  restore(improved.reduce((best, other) => (other.cost < best.cost ? other : best)));
}

/** Brings connected slots level, and then takes out the small bends that are left. */
function align(columns: Slot[][], height: number) {
  for (let sweep = 0; sweep < SWEEPS; sweep++)
    for (const column of sweep % 2 ? columns.toReversed() : columns) settle(column, wishOf, height);
  for (const column of [...columns, ...columns.toReversed(), ...columns]) {
    for (const [index, slot] of [...column.entries(), ...[...column.entries()].reverse()]) {
      const [upper, lower] = [column[index - 1], column[index + 1]];
      const least = (upper ? upper.y + upper.below - 1 : 0) + slot.above;
      const most = (lower ? lower.y - lower.above + 1 : height) - slot.below;
      const levels = slot.ends.flatMap((end) =>
        partners(end)
          .filter((other) => other.isLeft !== end.isLeft)
          .map((other) => ({ y: level(other) - end.offset, worth: end.isLeft ? 1 : 1.1 })),
      );
      const worth = (y: number) =>
        levels.reduce(
          (sum, other) => sum + (other.y === y ? other.worth : 0),
          -Math.abs(y - slot.y) / 1000,
        );
      const choices = levels.map(({ y }) => y).filter((y) => y >= least && y <= most);
      slot.y = choices.sort((a, b) => worth(b) - worth(a))[0] ?? slot.y;
    }
  }
}

/** Gives each wire that bends in this channel a track, and returns how many there are. */
function route(runs: Run[]): number {
  // Two wires that run on top of each other are worse than any crossing.
  const cost = (left: Reach, right: Reach) =>
    crossingsOf(left, right) +
    20 * left.rights.filter((y) => right.lefts.some((other) => Math.abs(y - other) < 4)).length;
  const ordered: (Reach & { run: Run })[] = [];
  const bent = runs
    .map((run) => ({ ...reach(run), run }))
    .filter(({ top, bottom }) => bottom > top);
  for (const wire of [...bent, ...bent]) {
    if (ordered.includes(wire)) ordered.splice(ordered.indexOf(wire), 1);
    let [running, least, at] = [0, 0, 0];
    ordered.forEach((other, index) => {
      running += cost(other, wire) - cost(wire, other);
      if (running < least) [least, at] = [running, index + 1];
    });
    ordered.splice(at, 0, wire);
  }
  ordered.forEach(({ run, top, bottom }, index) => {
    const beside = ordered
      .slice(0, index)
      .filter((other) => other.top <= bottom + 5 && top <= other.bottom + 5);
    run.track = Math.max(0, ...beside.map((other) => other.run.track + 1));
  });
  return Math.max(0, ...ordered.map(({ run }) => run.track + 1));
}

function wayTo(end: End): Point[] {
  const { track, ends, before } = end.run;
  const [first = end] = ends;
  const lane = before?.ends.find(({ slot }) => slot === first.slot);
  const start = lane
    ? wayTo(lane)
    : [{ x: first.slot.x + (first.slot.box?.width ?? 0), y: level(first) }];
  return [...start, { x: track, y: level(first) }, { x: track, y: level(end) }];
}

/** Spreads out to fill `room`, within reason, and overflows it only if it must. */
export function layOut(boxes: Box[], inColumn: number[], room: Room, starts = 1): Layout {
  const { columns, channels, slots, inlets } = connect(boxes, inColumn);
  const needed = () =>
    Math.max(
      ...columns.map((column) => column.reduce((sum, { above, below }) => sum + above + below, 0)),
    );
  const most = Math.max(...columns.map((column) => column.filter(({ box }) => box).length));
  const air = Math.max(0, Math.min(6, Math.floor((room.height - MARGIN - needed()) / most / 3)));
  for (const slot of slots) [slot.above, slot.below] = [slot.above + air, slot.below + air];
  const height = Math.max(needed(), Math.min(room.height - MARGIN - 2, needed() * 1.5));
  order(columns, channels, height, starts);
  align(columns, height);
  const all = columns.flat();
  const top = Math.min(...all.map(({ y, above }) => y - above)) - MARGIN / 2;
  for (const slot of all) slot.y -= top;

  const tracks = channels.map(route);
  const widths = columns.map((column) =>
    Math.max(0, ...column.map(({ box }) => (box ? box.left + box.width + box.right : 0))),
  );
  const isOuter = (channel: number) => channel === 0 || channel === columns.length;
  const gaps = tracks.map(
    (count, channel) => count * TRACK + (isOuter(channel) ? MARGIN : CHANNEL - 4),
  );
  const tight = [...widths, ...gaps].reduce((sum, width) => sum + width, 0);
  const slack = Math.max(
    0,
    Math.min(14, Math.floor((room.width - tight) / Math.max(1, columns.length - 1))),
  );
  let x = 0;
  channels.forEach((runs, channel) => {
    const gap = (gaps[channel] ?? 0) + (isOuter(channel) ? 0 : slack);
    const first =
      x + Math.round((gap - ((tracks[channel] ?? 0) - 1) * TRACK) / 2) - (isOuter(channel) ? 0 : 2);
    for (const run of runs) run.track = first + run.track * TRACK;
    x += gap;
    const width = widths[channel] ?? 0;
    for (const slot of columns[channel] ?? []) {
      const { left = 0, width: own = 0, right = 0, side = 0 } = slot.box ?? {};
      const inset = side ? left : left + (width - left - own - right) / 2;
      slot.x = x + Math.round(inset);
    }
    x += width;
  });
  const junctions = channels.flat().flatMap((run) => {
    const { top, bottom } = reach(run);
    const levels = run.ends.map(level);
    const meets = (y: number, at: number) =>
      top < bottom && ((y > top && y < bottom) || levels.indexOf(y) !== at);
    return levels.filter(meets).map((y) => ({ x: run.track, y, wire: run.wire }));
  });
  const placed = slots.map(({ x, y, box }, index) => ({
    x,
    y,
    inlets: (box?.inlets ?? []).map((inlet, at) => {
      const end = inlets[index]?.[at];
      return { y: end?.offset ?? inlet.y, way: end ? [...wayTo(end), { x, y: level(end) }] : [] };
    }),
  }));
  const folds = wiresOf(boxes).filter(
    ({ from, to }) =>
      !boxes[from]?.isClocked &&
      to.some((reader) => (inColumn[reader] ?? 0) <= (inColumn[from] ?? 0)),
  ).length;
  return {
    columns: inColumn,
    placed,
    junctions,
    folds,
    crossings: crossings(channels),
    width: x,
    height: Math.max(...all.map(({ y, below }) => y + below)) + MARGIN / 2,
  };
}
