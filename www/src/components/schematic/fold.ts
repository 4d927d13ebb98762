// Leaves out gates until a drawing fits its room at full size: first those furthest from what
// matters, and then the middle of a long path.
import type { Part, Pin } from "@wasm";

const isEnd = ({ kind }: Part) => kind === "output" || kind === "capture";
const isSite = ({ stuck, pins }: Part) => stuck !== null || pins.some((pin) => pin.stuck !== null);

/** One way from the fault or the path's start as far as the effect gets, or else to an end. */
function spineOf(parts: Part[], readers: number[][]): number[] {
  const first = [isSite, (part: Part) => part.on_path]
    .map((test) => parts.findIndex(test))
    .find((at) => at >= 0);
  // Readers come later, so one pass backwards tells how far each part is from an end.
  const distances = parts.map(() => 0);
  const next = parts.map(() => -1);
  for (const [index, part] of [...parts.entries()].reverse()) {
    const cost = (reader: number) => (distances[reader] ?? 0) + (parts[reader]?.on_path ? 1 : 100);
    const [nearest = -1] = (readers[index] ?? []).toSorted((a, b) => cost(a) - cost(b));
    next[index] = nearest;
    distances[index] = nearest >= 0 ? cost(nearest) : isEnd(part) ? 0 : 10_000;
  }
  const spine = [];
  for (let at = first ?? -1; at >= 0; at = next[at] ?? -1) spine.push(at);
  return spine;
}

/** The `kept` parts with their operands. Those of `skipped`, a stretch of the spine, become one. */
function only(parts: Part[], kept: Set<number>, skipped: number[], before: number): Part[] {
  const needed = new Set(
    [...kept].flatMap((index) => [index, ...(parts[index]?.pins.map(({ from }) => from) ?? [])]),
  );
  const order = [...needed].sort((a, b) => a - b);
  const moved = (pin: Pin): Pin => ({ ...pin, from: order.indexOf(pin.from) });
  return order.map((index) => {
    const part = parts[index] as Part;
    const entry = parts[skipped[0] ?? -1]?.pins.find(({ from }) => from === before);
    if (index === skipped.at(-1) && entry)
      return { ...part, kind: `${skipped.length} gates`, pins: [moved(entry)] };
    if (kept.has(index) || part.pins.length === 0) return { ...part, pins: part.pins.map(moved) };
    return { ...part, kind: "cut", pins: [] };
  });
}

/** `wanted` parts come next after the spine. The whole of it stays unless it `mayShorten`. */
export function fold(
  parts: Part[],
  wanted: number[],
  mayShorten: boolean,
  fits: (parts: Part[]) => boolean,
): Part[] {
  if (fits(parts)) return parts;
  const readers = parts.map((): number[] => []);
  parts.forEach(({ pins }, index) => pins.forEach(({ from }) => readers[from]?.push(index)));
  const spine = spineOf(parts, readers);
  const near = new Set([...spine, ...wanted]);
  if (near.size === 0) near.add(Math.max(parts.findIndex(isEnd), 0) || parts.length - 1);
  const least = near.size;
  // A set's iterator also visits what is added meanwhile, so this is a breadth-first search.
  for (const index of near)
    for (const next of [
      ...(parts[index]?.pins.map(({ from }) => from) ?? []),
      ...(readers[index] ?? []),
    ])
      near.add(next);
  const nearest = (count: number) => only(parts, new Set([...near].slice(0, count)), [], -1);
  if (fits(nearest(least))) {
    let [low, high] = [least, near.size + 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (fits(nearest(middle))) low = middle;
      else high = middle;
    }
    return nearest(low);
  }
  // A wanted net must stay wired to the spine.
  const entered = spine.findLastIndex((gate) =>
    parts[gate]?.pins.some(({ from }) => wanted.includes(from) && !spine.includes(from)),
  );
  let shortest = nearest(least);
  for (let count = Math.min(spine.length - 2, 10); mayShorten && count >= 2; count--) {
    const head = spine.slice(0, Math.max(count >> 1, entered + 1));
    const tail = spine.slice(-Math.max(1, count - head.length));
    const skipped = spine.slice(head.length, -tail.length);
    if (skipped.length < 2) continue;
    shortest = only(
      parts,
      new Set([...head, ...tail, ...wanted.filter((it) => !skipped.includes(it))]),
      skipped,
      head.at(-1) ?? -1,
    );
    if (fits(shortest)) break;
  }
  return shortest;
}
