// The one selection that every view shows and changes: a fault, and a spot in the design.
import { batch, computed, signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Location } from "@wasm";
import { design } from "./design";
import { integer, optional, record, text } from "./fields";
import { query } from "./query";
import { setup } from "./setup";
import { files } from "./source";
import { stored } from "./stored";
import { faultList } from "./tests";

/** A line of the file at this position in the source. */
export interface Place {
  file: number;
  line: number;
}

const position = integer(0, 0, 2 ** 31);

export const selection = stored("selection", {
  fault: optional(text()),
  /** A net, word or port by name or, failing that, a line. */
  spot: optional(record({ name: optional(text()), file: position, line: position })),
});

export const placeOf = ({ file, line }: Location): Place => ({
  file: files.value.findIndex(({ name }) => name === file),
  line,
});

/** A place that the editor should bring into sight. With a column, the cursor goes there too. */
export const revealed = signal<(Place & { column?: number }) | null>(null);

const lookUp = query(
  "look-up",
  () => selection.spot.value && { setup: setup.value, ...selection.spot.value },
);

/** A block of the block diagram. It holds the blocks with these ranks, the last excluded. */
export interface Block {
  key: string;
  label: string;
  ranks: [number, number];
}

const clicked = signal<{ block: Block; spot: unknown; of: unknown } | null>(null);

/** The block by which the spot was selected. A link keeps only its line. */
export const pickedBlock = computed(() => {
  const last = clicked.value;
  return last && last.spot === selection.spot.value && last.of === design.value ? last.block : null;
});

/** For each fault of the list, the rank of its block. */
export const faultRanks = query("block-faults", () => ({ setup: setup.value }));

const faultsOfBlock = computed(() => {
  const [first = 0, end = 0] = pickedBlock.value?.ranks ?? [];
  const ranks = pickedBlock.value && faultRanks.value.result?.ranks;
  return ranks?.flatMap((rank, fault) => (rank >= first && rank < end ? [fault] : []));
});

/** What the selected spot comes to. */
export const spot = computed(() => {
  const [asked, found] = [selection.spot.value, lookUp.value.result];
  if (!asked || !found) return null;
  const line = asked.line > 0 ? { file: asked.file, line: asked.line } : null;
  const place = found.named && found.location ? placeOf(found.location) : line;
  return {
    name: found.named ? asked.name : null,
    place,
    nets: found.nets,
    faults: faultsOfBlock.value ?? found.faults,
    /** Whose faults those are. */
    label: pickedBlock.value?.label ?? `net ${asked.name ?? ""}`,
    inEditor: !!line,
  };
});

export const selectedNets = computed(() => new Set(spot.value?.nets));

/** The picked fault's position in the fault list, or -1. */
export const faultIndex = computed(
  () => faultList.value.result?.names.indexOf(selection.fault.value ?? "") ?? -1,
);

/** The picked fault's test, or the reason why it has none. */
export const explanation = query("explain", () => {
  const fault = selection.fault.value;
  return fault === null ? null : { setup: setup.value, fault };
});

/**
 * A fault that was typed in need not be in the list, but the reason for its verdict has a place.
 */
export const faultPlace = computed<Place | null>(() => {
  const [list, index] = [faultList.value.result, faultIndex.value];
  const line = list?.lines[index];
  if (line) return { file: list.files[index] ?? 0, line };
  const location = list && index < 0 ? explanation.value.result?.remarks[0]?.location : null;
  return location ? placeOf(location) : null;
});

export function selectFault(name: string | null) {
  selection.fault.value = name;
  revealed.value = faultPlace.peek();
}

/** A bus that has no nets of its name is taken as the line of its `location`. */
export function selectNet(name: string, location?: Location | null) {
  selection.spot.value = { name, ...(location ? placeOf(location) : { file: 0, line: 0 }) };
}

export function selectBlock(block: Block, location: Location | null) {
  batch(() => {
    selectLine(location ? placeOf(location) : { file: 0, line: 0 });
    clicked.value = { block, spot: selection.spot.value, of: design.value };
  });
}

export function selectLine(place: Place) {
  batch(() => {
    selection.spot.value = { name: null, ...place };
    revealed.value = { ...place };
  });
}

export function clearSpot() {
  selection.spot.value = null;
}

export interface Mark {
  location: Location;
  tone: "good" | "bad" | "note";
  title?: string;
}

export const marks = signal<Mark[]>([]);

/** Marks stretches of the source for as long as the calling component is shown. */
export function useMarks(own: Mark[]) {
  useEffect(() => {
    marks.value = [...marks.peek(), ...own];
    return () => {
      const gone = new Set(own);
      marks.value = marks.peek().filter((mark) => !gone.has(mark));
    };
  }, [JSON.stringify(own)]);
}
