// Places gates in columns and routes wires between them at right angles.
//
// A net that spans several columns has one slot in each, shared by all its readers, so it is drawn
// as a trunk with branches. Every gate is symmetric in its inputs, so pins are dealt out in
// whatever order avoids crossings.
import type { Part } from "@wasm";
import { GATE_WIDTH } from "./symbols";

const PIN_PITCH = 10;
/** The pins of a library cell have names. */
const NAMED_PITCH = 13;
const TRACK_PITCH = 6;
const AFTER_TRACKS = 21;
const MARGIN = 12;
export const LETTER = 6.65;
export const MOST_LETTERS = 14;
const SWEEPS = 12;

export interface Point {
  x: number;
  y: number;
}

export interface Placed extends Point {
  /** `x` is the left edge, and `y` the middle. */
  width: number;
  height: number;
  /** For each pin, the whole way from the part that it reads. */
  wires: Point[][];
}

interface Slot extends Point {
  column: number;
  width: number;
  height: number;
  /** The room that it needs above and below its middle. */
  above: number;
  below: number;
  isWire: boolean;
  pitch: number;
  sources: Slot[];
  readers: Slot[];
  /** The x of the vertical on which its net goes to the next column. */
  track: number;
}

export const isPort = ({ kind }: Part) =>
  ["input", "dff", "cut", "output", "capture", "zero", "one", "unknown"].includes(kind);

/** A stretch of a long path that is drawn as one box. Its kind says how many gates it has. */
export const isCell = ({ kind, cell }: Part) => !!cell && (kind === "cell" || kind === "capture");

/** The library's name for a cell, without the prefix that all its cells share. */
export const cellKind = ({ cell }: Part) => cell?.kind.split("__").at(-1) ?? "";

function cellWidth(part: Part): number {
  const inputs = Math.max(0, ...part.pins.map(({ name }) => name?.length ?? 0));
  const letters = Math.max(inputs + (part.cell?.pin?.length ?? 0) + 2, cellKind(part).length - 2);
  return Math.round(6 + LETTER * Math.min(letters, 2 * MOST_LETTERS));
}

export const isFolded = ({ kind }: Part) => kind.endsWith(" gates");

/**
 * A whole circuit reads best with its inputs in line. A cone is tighter with each part next to its
 * reader.
 */
function columnsOf(parts: Part[], isWhole: boolean): number[] {
  const columns: number[] = [];
  for (const { pins } of parts)
    columns.push(Math.max(0, ...pins.map(({ from }) => (columns[from] ?? 0) + 1)));
  const last = Math.max(...columns);
  const nextReader = parts.map(() => Infinity);
  for (const [index, part] of [...parts.entries()].reverse()) {
    const latest = (nextReader[index] ?? Infinity) - 1;
    if (isWhole && isPort(part) && part.pins.length > 0) columns[index] = last;
    else if (latest < Infinity && (!isWhole || (part.pins.length > 0 && part.pins.length < 2)))
      columns[index] = latest;
    for (const { from } of part.pins)
      nextReader[from] = Math.min(nextReader[from] ?? Infinity, columns[index] ?? 0);
  }
  return columns;
}

function slotsOf(parts: Part[], isWhole: boolean) {
  const columns: Slot[][] = [];
  const gap = parts.length < 30 ? 9 : 5;
  const add = (column: number, width: number, height: number, label: number): Slot => {
    const [above, below] = [height / 2 + label + gap, height / 2 + gap];
    const slot = {
      column,
      x: 0,
      y: 0,
      width,
      height,
      above,
      below,
      isWire: !height,
      pitch: PIN_PITCH,
      sources: [],
      readers: [],
      track: 0,
    };
    (columns[column] ??= []).push(slot);
    return slot;
  };
  const join = (source: Slot, reader: Slot) => {
    source.readers.push(reader);
    reader.sources.push(source);
    return reader;
  };
  const inColumn = columnsOf(parts, isWhole);
  const own: Slot[] = [];
  parts.forEach((part, index) => {
    const column = inColumn[index] ?? 0;
    const slot = isCell(part)
      ? Object.assign(
          add(column, cellWidth(part), (Math.max(1, part.pins.length) + 1) * NAMED_PITCH, 13),
          { pitch: NAMED_PITCH },
        )
      : isPort(part)
        ? add(column, 14 + LETTER * Math.min(part.name.length, MOST_LETTERS), 18, 2)
        : add(
            column,
            isFolded(part) ? 8 + LETTER * part.kind.length : GATE_WIDTH,
            Math.max(26, part.pins.length * PIN_PITCH + 6),
            13,
          );
    if (isCell(part)) slot.below += 13;
    for (const { from } of part.pins) {
      let source = own[from] as Slot;
      while (source.column < column - 1)
        source =
          source.readers.find((next) => next.isWire) ??
          join(source, add(source.column + 1, 0, 0, 0));
      join(source, slot);
    }
    own.push(slot);
  });
  return { columns: Array.from(columns, (column: Slot[] | undefined) => column ?? []), own };
}

const mean = (slots: Slot[], otherwise: number) =>
  slots.length ? slots.reduce((sum, { y }) => sum + y, 0) / slots.length : otherwise;

/** The y at which the `index`th source enters `reader`. */
function pinY(reader: Slot, index: number): number {
  const { y } = reader.sources[index] as Slot;
  const rank = reader.sources.filter(
    (other, at) => other.y < y || (other.y === y && at < index),
  ).length;
  return reader.y + (rank - (reader.sources.length - 1) / 2) * reader.pitch;
}

const entries = (source: Slot) =>
  source.readers.flatMap((reader) =>
    reader.sources.flatMap((other, index) => (other === source ? [pinY(reader, index)] : [])),
  );

/**
 * Moves each slot as near to its wish as its neighbours allow. Slots that push one another move as
 * a block.
 */
function settle(column: Slot[], wish: (slot: Slot) => number) {
  const blocks: { slots: [Slot, number][]; shift: number; weight: number }[] = [];
  let offset = 0;
  for (const slot of column) {
    offset += slot.above;
    let block = {
      slots: [[slot, offset]] as [Slot, number][],
      shift: wish(slot) - offset,
      weight: slot.isWire ? 3 : 1,
    };
    for (let last = blocks.at(-1); last && last.shift > block.shift; last = blocks.at(-1)) {
      const weight = last.weight + block.weight;
      block = {
        slots: [...last.slots, ...block.slots],
        shift: (last.shift * last.weight + block.shift * block.weight) / weight,
        weight,
      };
      blocks.pop();
    }
    blocks.push(block);
    offset += slot.below;
  }
  for (const { slots, shift } of blocks)
    for (const [slot, at] of slots) slot.y = Math.round(shift + at);
}

function crossings(columns: Slot[][]): number {
  return columns.reduce((sum, column) => {
    const ends = column.flatMap(({ readers }) => readers.map(({ y }) => y).sort((a, b) => a - b));
    return ends.reduce(
      (total, y, index) => total + ends.slice(0, index).filter((earlier) => earlier > y).length,
      sum,
    );
  }, 0);
}

function order(columns: Slot[][]) {
  const stack = (column: Slot[]) => settle(column, () => 0);
  columns.forEach(stack);
  let best = { crossings: Infinity, columns };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const neighbours = (slot: Slot) => (sweep % 2 ? slot.readers : slot.sources);
    for (const column of sweep % 2 ? columns.toReversed() : columns) {
      const wishes = new Map(column.map((slot) => [slot, mean(neighbours(slot), slot.y)]));
      const wish = (slot: Slot) => wishes.get(slot) ?? 0;
      settle(
        column.sort((a, b) => wish(a) - wish(b)),
        wish,
      );
    }
    const count = crossings(columns);
    if (count < best.crossings)
      best = { crossings: count, columns: columns.map((column) => [...column]) };
  }
  best.columns.forEach(stack);
  return best.columns;
}

/** Brings connected slots level, and then takes out the small bends that are left. */
function align(columns: Slot[][]) {
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const column of sweep % 2 ? columns.toReversed() : columns)
      settle(column, (slot) => mean([...slot.sources, ...slot.readers], slot.y));
  }
  const straighten = (column: Slot[], choices: (slot: Slot) => number[]) => {
    for (const [index, slot] of [...column.entries(), ...[...column.entries()].reverse()]) {
      const [upper, lower] = [column[index - 1], column[index + 1]];
      const fits = (y: number) =>
        (!upper || y >= upper.y + upper.below + slot.above - 3) &&
        (!lower || y <= lower.y - lower.above - slot.below + 3);
      slot.y =
        choices(slot)
          .filter(fits)
          .sort((a, b) => Math.abs(a - slot.y) - Math.abs(b - slot.y))[0] ?? slot.y;
    }
  };
  for (const column of columns)
    straighten(column, (slot) =>
      slot.sources.map((source, index) => slot.y + source.y - pinY(slot, index)),
    );
  for (const column of columns)
    straighten(column, (slot) => (slot.sources.length ? [] : entries(slot)));
}

/**
 * Gives each net that bends after this column a vertical track, and returns how many tracks there
 * are.
 */
function route(column: Slot[]): number {
  const nets = column.map((slot) => {
    const ends = entries(slot);
    return { slot, ends, top: Math.min(slot.y, ...ends), bottom: Math.max(slot.y, ...ends) };
  });
  type Net = (typeof nets)[number];
  const spans = ({ top, bottom }: Net, y: number) => Number(y > top && y < bottom);
  // Two wires that run on top of each other are worse than any crossing.
  const cost = (left: Net, right: Net) =>
    left.ends.reduce(
      (sum, y) => sum + spans(right, y) + (Math.abs(y - right.slot.y) < 4 ? 20 : 0),
      spans(left, right.slot.y),
    );
  const ordered: Net[] = [];
  for (const net of nets.filter(({ top, bottom }) => bottom > top)) {
    let [running, least, at] = [0, 0, 0];
    ordered.forEach((other, index) => {
      running += cost(other, net) - cost(net, other);
      if (running < least) [least, at] = [running, index + 1];
    });
    ordered.splice(at, 0, net);
  }
  ordered.forEach((net, index) => {
    const beside = ordered
      .slice(0, index)
      .filter((other) => other.top <= net.bottom + 6 && net.top <= other.bottom + 6);
    net.slot.track = Math.max(0, ...beside.map(({ slot }) => slot.track + 1));
  });
  return Math.max(0, ...column.map(({ track }) => track));
}

function wireTo(reader: Slot, index: number): Point[] {
  const [source, y] = [reader.sources[index] as Slot, pinY(reader, index)];
  const start = source.isWire ? wireTo(source, 0) : [{ x: source.x + source.width, y: source.y }];
  return [...start, { x: source.track, y: source.y }, { x: source.track, y }, { x: reader.x, y }];
}

/** `letters` is the length of the longest text that stands behind a gate. */
export function layOut(parts: Part[], isWhole: boolean, letters: number) {
  const beforeTracks = Math.round(7 + LETTER * letters);
  const slots = slotsOf(parts, isWhole);
  const columns = order(slots.columns);
  align(columns);
  const all = columns.flat();
  const top = Math.min(...all.map(({ y, above }) => y - above)) - MARGIN / 2;
  for (const slot of all) slot.y -= top;
  let x = MARGIN;
  for (const column of columns) {
    const [width, tracks] = [Math.max(0, ...column.map((slot) => slot.width)), route(column)];
    for (const slot of column) {
      slot.x = slot.readers.length > 0 && !slot.isWire ? x + width - slot.width : x;
      slot.track = x + width + beforeTracks + slot.track * TRACK_PITCH;
    }
    x += width + beforeTracks + tracks * TRACK_PITCH + AFTER_TRACKS;
  }
  const placed = slots.own.map((slot): Placed => ({
    x: slot.x,
    y: slot.y,
    width: slot.width,
    height: slot.height,
    wires: slot.sources.map((_, index) => wireTo(slot, index)),
  }));
  const ends = all.flatMap((slot) => entries(slot).map((y) => ({ slot, y })));
  const junctions = all.flatMap((slot) => {
    const heights = [slot.y, ...ends.filter((end) => end.slot === slot).map(({ y }) => y)];
    const [low, high] = [Math.min(...heights), Math.max(...heights)];
    const meets = (y: number) =>
      (y > low && y < high) || (low < high && y === slot.y && heights.lastIndexOf(y) > 0);
    return [...new Set(heights.filter(meets))].map((y) => ({ x: slot.track, y }));
  });
  return {
    placed,
    junctions,
    width: x - AFTER_TRACKS + 6,
    height: Math.max(...all.map(({ y, below }) => y + below)) + MARGIN / 2,
  };
}
