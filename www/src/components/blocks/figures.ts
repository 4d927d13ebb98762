// Gives each block of a sheet its shape, its size and its pins, in one of three degrees of detail.
import type { BlockFeed, BlockNet, BlockPin, BlockSheet, BlockSymbol } from "@wasm";
import { GATE_WIDTH } from "../schematic/symbols";
import type { Box, Terminal } from "./layout";
import { DIGIT, LINE, clip, listed, textWidth } from "./text";
import { type Radix, lettersOf } from "./values";

/** 2 names every pin. 1 keeps a group's widest buses apart, and 0 gives it one wire out. */
export type Detail = 0 | 1 | 2;

export interface Style {
  detail: Detail;
  /** Null if there are no values to leave room for. */
  radix: Radix | null;
  hasCoverage: boolean;
}

export interface Inlet extends Terminal {
  /** Each is a block, one of its pins and one of that pin's feeds. */
  feeds: [number, number, number][];
  /** Inside the figure. */
  label: string;
  /** Outside: a constant, or which bits are taken. */
  tag: string;
  role: BlockPin["role"];
  inverted: boolean;
  /** Whether it is concatenated with the inlet above. */
  continues: boolean;
}

export interface Outlet extends Terminal {
  /** Positions in the sheet's nets. Several make a bundle. */
  nets: number[];
  label: string;
  /** Outside, before the value. */
  name: string;
  /** The room for the value. */
  letters: number;
}

export type Shape = "port" | "gate" | "operator" | "mux" | "box";

export interface Figure extends Box {
  /** Positions in the sheet's blocks. Only ports are drawn several in one. */
  blocks: number[];
  shape: Shape;
  title: string;
  lines: string[];
  /** Whether its last row is for what it takes at the next edge. */
  showsNext: boolean;
  inlets: Inlet[];
  outlets: Outlet[];
}

const MOST_PORTS = [9, 14, Infinity];
const MOST_OUTLETS = [1, 3, Infinity];
const LETTERS = [14, 17, 24];
/** A clock or reset with more readers than this is not wired. */
const MOST_CONTROLLED = [0, 2, 5];
const SHAPES: Partial<Record<string, Shape>> = {
  input: "port",
  output: "port",
  gate: "gate",
  arithmetic: "operator",
  comparison: "operator",
  mux: "mux",
};
const COMMUTES = /^(and|or|xor|nand|nor|xnor|\+|\*|=|\/=)$/;

const widest = (texts: string[]) => Math.max(0, ...texts.map((text) => textWidth(text)));

/** For each figure, its blocks. Where there are many ports, those that go to the same places join. */
function gather({ blocks, nets }: BlockSheet, detail: Detail): number[][] {
  const peers = blocks.map(() => new Set<number>());
  blocks.forEach(({ pins }, reader) => {
    for (const { net } of pins.flatMap(({ feeds }) => feeds)) {
      const from = nets[net]?.from ?? reader;
      peers[reader]?.add(from);
      peers[from]?.add(reader);
    }
  });
  const ofKind = (test: (kind: string) => boolean) =>
    [...blocks.keys()].filter((index) => test(blocks[index]?.kind ?? ""));
  const ports = (side: string) => {
    const [all, most] = [ofKind((kind) => kind === side), MOST_PORTS[detail] ?? 0];
    if (all.length <= most) return all.map((port) => [port]);
    const alike = new Map<string, number[]>();
    for (const port of all) {
      const key = [...(peers[port] ?? [])].sort().join();
      alike.set(key, [...(alike.get(key) ?? []), port]);
    }
    const joined = [...alike.values()];
    return joined.length > most
      ? [...joined.slice(0, most - 1), joined.slice(most - 1).flat()]
      : joined;
  };
  const inner = ofKind((kind) => SHAPES[kind] !== "port").map((block) => [block]);
  return [...ports("input"), ...inner, ...ports("output")];
}

/** How many clock and reset pins each net has, and which nets are clocks. */
function controls({ blocks }: BlockSheet) {
  const [uses, clocks] = [new Map<number, number>(), new Set<number>()];
  for (const { role, feeds } of blocks.flatMap(({ pins }) => pins)) {
    for (const { net } of feeds) {
      if (role === "clock") clocks.add(net);
      if (role === "clock" || role === "reset") uses.set(net, (uses.get(net) ?? 0) + 1);
    }
  }
  return { uses, clocks };
}

class Drafter {
  readonly sheet: BlockSheet;
  readonly style: Style;
  readonly letters: number;
  /** For each net, its wire. */
  readonly wires: number[] = [];
  readonly clocks: Set<number>;
  /** The clocks and resets that are left out. */
  readonly unwired: number[];

  constructor(sheet: BlockSheet, style: Style) {
    [this.sheet, this.style, this.letters] = [sheet, style, LETTERS[style.detail] ?? 0];
    const { uses, clocks } = controls(sheet);
    this.clocks = clocks;
    this.unwired = [...uses]
      .filter(([net]) => {
        const { kind, has_fault } = this.block(this.net(net).from);
        return kind === "input" && !has_fault;
      })
      .filter(
        ([, count]) => count > (MOST_CONTROLLED[style.detail] ?? 0) && sheet.blocks.length > 8,
      )
      .map(([net]) => net);
  }

  net = (index: number) => this.sheet.nets[index] as BlockNet;
  block = (index: number) => this.sheet.blocks[index] as BlockSymbol;

  outlets(blocks: number[]): Outlet[] {
    const { detail, radix } = this.style;
    const block = this.block(blocks[0] ?? 0);
    const nets = [...this.sheet.nets.keys()].filter((net) => blocks.includes(this.net(net).from));
    const most = blocks.length > 1 ? 1 : (MOST_OUTLETS[detail] ?? 1);
    const rank = (net: number) =>
      Math.min(this.net(net).width, 64) + (this.net(net).name ? 100 : 0);
    if (nets.length > most) nets.sort((a, b) => rank(b) - rank(a));
    const bundles = nets
      .slice(0, most)
      .map((net, at) => (at === most - 1 ? nets.slice(at) : [net]));
    return bundles.map((bundle) => {
      const [wire = 0] = bundle;
      for (const net of bundle) this.wires[net] = wire;
      const first = this.net(wire);
      const own =
        (detail < 2 || block.kind !== "instance") && first.name ? first.name : first.label;
      const isLabelled = block.is_group && (own !== block.title || nets.length > 1);
      const isSaid =
        [block.title, isLabelled && own].includes(first.name) ||
        this.sheet.blocks.some(
          ({ kind, title, pins }) =>
            kind === "output" && title === first.name && pins[0]?.feeds[0]?.net === wire,
        );
      const digits = Math.max(
        0,
        ...bundle.map((net) =>
          radix && !this.clocks.has(net) ? lettersOf(this.net(net), radix) : 0,
        ),
      );
      return {
        y: 0,
        wire,
        nets: bundle,
        label: isLabelled ? bundleLabel(own, bundle.length, this.letters) : "",
        name: isSaid || bundle.length > 1 ? "" : clip(first.name, this.letters),
        letters: digits > 0 && digits <= 2 ? 2 * digits + 1 : digits,
      };
    });
  }

  inlets(blocks: number[]): Inlet[] {
    const inlets: Inlet[] = [];
    const isMerged = (block: BlockSymbol) => block.is_group || blocks.length > 1;
    for (const index of blocks) {
      const block = this.block(index);
      const isBare = isMerged(block) && this.style.detail < 2;
      block.pins.forEach(({ label, role, inverted, constant, feeds }, pin) => {
        const isControl = (net: number) =>
          role === "clock" || role === "reset" || (block.is_group && this.clocks.has(net));
        const wired = feeds.filter(({ net }) => !(isControl(net) && this.unwired.includes(net)));
        const plain = {
          y: 0,
          wire: -1,
          feeds: [],
          role,
          inverted,
          continues: false,
          tag: "",
          label: isBare ? "" : clip(label, block.kind === "mux" ? this.letters - 6 : this.letters),
        };
        if (wired.length === 0 && !isBare && !(block.is_group && feeds.length > 0))
          inlets.push({
            ...plain,
            tag: clip(
              constant ?? (feeds[0] ? this.net(feeds[0].net).label : "–"),
              this.letters - 4,
            ),
          });
        const first = inlets.length;
        feeds.forEach((feed: BlockFeed, at) => {
          if (!wired.includes(feed)) return;
          const wire = this.wires[feed.net] ?? -1;
          const same = inlets.slice(isBare ? 0 : first).find((inlet) => inlet.wire === wire);
          if (same) {
            same.feeds.push([index, pin, at]);
            same.tag = "";
            return;
          }
          const continues = !isBare && inlets.length > first;
          const tag =
            isBare || (block.is_group && block.kind !== "instance") ? "" : clip(feed.slice, 9);
          inlets.push({
            ...plain,
            wire,
            feeds: [[index, pin, at]],
            continues,
            tag,
            label: continues ? "" : plain.label,
          });
        });
      });
    }
    return inlets;
  }

  figure(blocks: number[], outlets: Outlet[]): Figure {
    const block = this.block(blocks[0] ?? 0);
    const [shape, inlets] = [SHAPES[block.kind] ?? "box", this.inlets(blocks)];
    const stub = ({ name, letters, nets }: Outlet) =>
      Math.max(
        (name ? textWidth(name) + 5 : 0) + letters * DIGIT + 5,
        this.net(nets[0] ?? 0).width > 1 ? 24 : 0,
      );
    const figure: Figure = {
      blocks,
      shape,
      title: bundleLabel(block.title, blocks.length, this.letters + 2),
      lines: [],
      showsNext: false,
      inlets,
      outlets,
      width: 0,
      height: 0,
      left: Math.max(
        0,
        ...inlets.map(({ tag, inverted }) => (tag ? textWidth(tag) + 8 : 0) + (inverted ? 6 : 0)),
      ),
      right: Math.ceil(Math.max(0, ...outlets.map(stub))),
      above: 0,
      below: 0,
      side: block.kind === "input" ? -1 : block.kind === "output" ? 1 : 0,
      isClocked: block.is_clocked,
      swapsInlets:
        (block.is_group || shape === "port" || COMMUTES.test(block.title)) &&
        inlets.every(({ continues }) => !continues),
    };
    if (shape === "box") this.sizeBox(figure, block);
    else this.sizeSymbol(figure, block);
    if (inlets[0]?.tag) figure.above = Math.max(figure.above, 8 - inlets[0].y);
    if (this.style.hasCoverage && shape !== "port") {
      figure.below += LINE;
      figure.right = Math.max(figure.right, 34 - figure.width);
    }
    return figure;
  }

  sizeSymbol(figure: Figure, block: BlockSymbol) {
    const { shape, inlets, outlets } = figure;
    const legs = inlets.filter(({ role }) => role !== "select");
    const pitch =
      shape === "mux" ? 16 : legs.some(({ tag }) => tag) ? 13 : shape === "port" ? 8 : 12;
    figure.height = Math.max(
      shape === "port" ? 18 : 26,
      legs.length * pitch + (shape === "mux" ? 14 : 4),
    );
    figure.width = {
      port: textWidth(figure.title) + 18,
      gate: GATE_WIDTH,
      operator: Math.max(28, textWidth(figure.title, true) + 16),
      mux: Math.max(22, widest(legs.map(({ label }) => label)) + 10),
      box: 0,
    }[shape];
    legs.forEach(
      (inlet, at) => (inlet.y = figure.height / 2 + (at - (legs.length - 1) / 2) * pitch),
    );
    for (const outlet of outlets) outlet.y = figure.height / 2;
    // A multiplexer's select comes in from below.
    for (const inlet of inlets.filter(({ role }) => role === "select")) {
      figure.below += inlet.tag ? 13 : 7;
      inlet.y = figure.height + figure.below - 1;
    }
    if (shape === "port") {
      figure.above = outlets.some(({ letters }) => letters > 0) ? 3 : 0;
      if (block.kind === "output" && this.style.radix) figure.below = LINE - 2;
      if (outlets.some(({ nets }) => this.net(nets[0] ?? 0).width > 1)) figure.below = 3;
    }
  }

  sizeBox(figure: Figure, block: BlockSymbol) {
    const { detail, radix } = this.style;
    const { inlets, outlets } = figure;
    const caption = block.kind === "latch" ? "latch" : block.caption;
    const isSaid =
      caption.toLowerCase().replace(/_/g, "") === block.title.toLowerCase().replace(/_/g, "");
    const letters = Math.max(this.letters, figure.title.length);
    if (caption && !isSaid && (detail > 0 || block.is_group))
      figure.lines.push(
        clip(
          caption.length > letters + 2 || detail < 2
            ? caption.replace(/, line \d+|(?<=reset) to [^,]{4,}/g, "")
            : caption,
          letters + 2,
        ),
      );
    figure.lines.push(...listed(block.contents, [1, 2, 4][detail] ?? 1, letters));
    const own = outlets
      .map(({ nets }) => this.net(nets[0] ?? 0))
      .find(({ label }) => label === block.title);
    figure.showsNext =
      !!radix &&
      !!own &&
      own.width <= 128 &&
      block.gates > 0 &&
      ["register", "latch", "machine"].includes(block.kind);
    const head = 19 + figure.lines.length * 13;
    const isNamed = inlets.some(({ label, tag }) => label || tag);
    const inPitch = isNamed ? LINE : 8;
    const outPitch = ({ nets, letters }: Outlet) =>
      this.net(nets[0] ?? 0).width > 1 || letters > 3 ? 25 : LINE + 1;
    const outHeight = outlets.reduce((sum, outlet) => sum + outPitch(outlet), 0);
    const hasRows = outlets.some(({ label }) => label);
    const [inTop, outTop] = [isNamed ? head : 3, hasRows ? head : 2];
    // The last output needs no room of its own for what stands under its wire.
    const outBottom = outTop + outHeight - (outlets.slice(-1).map(outPitch)[0] ?? 0) + LINE + 3;
    const foot = figure.showsNext ? LINE : 0;
    figure.height = Math.max(
      head + 3 + foot,
      inTop + inlets.length * inPitch + 3 + (isNamed ? foot : 0),
      outBottom + (hasRows ? foot : 0),
      hasRows ? head + LINE + 3 + foot : 0,
    );
    const spread = isNamed
      ? inPitch
      : Math.min(16, (figure.height - 6) / Math.max(1, inlets.length));
    const inStart = isNamed ? head : (figure.height - inlets.length * spread) / 2;
    inlets.forEach((inlet, at) => (inlet.y = Math.round(inStart + (at + 0.5) * spread)));
    let y = hasRows
      ? head + 7
      : !block.is_group && inlets[0]
        ? inlets[0].y
        : Math.round(figure.height / 2);
    for (const outlet of outlets) {
      outlet.y = y;
      y += outPitch(outlet);
    }
    figure.below = Math.max(0, y - 11 - figure.height);
    const next =
      figure.showsNext && own && radix
        ? 34 + (2 * Math.min(lettersOf(own, radix), 8) + 1) * DIGIT
        : 0;
    figure.width = Math.ceil(
      Math.max(
        44,
        textWidth(figure.title, true) + 28,
        widest(figure.lines) + 12,
        widest(inlets.map(({ label }) => label)) +
          widest(outlets.map(({ label }) => label)) +
          (isNamed ? 26 : 12),
        next,
      ),
    );
  }
}

export const bundleLabel = (name: string, count: number, letters: number) =>
  count > 1 ? `${clip(name, letters - 3)} +${count - 1}` : clip(name, letters);

export function draft(sheet: BlockSheet, style: Style) {
  const drafter = new Drafter(sheet, style);
  const groups = gather(sheet, style.detail);
  const outlets = groups.map((blocks) => drafter.outlets(blocks));
  const figures = groups.map((blocks, at) => drafter.figure(blocks, outlets[at] ?? []));
  return { figures, unwired: drafter.unwired };
}
