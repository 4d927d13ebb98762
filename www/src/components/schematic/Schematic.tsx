import type { ComponentChildren } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { DrawSchematic, Part, Pin, Schematic as Drawn } from "@wasm";
import { useQuery } from "@/state/query";
import { selectNet, selectedNets, selection } from "@/state/selection";
import { setup } from "@/state/setup";
import { Empty, Problems } from "../basics";
import { Canvas, useRoom } from "../Canvas";
import { classes, plural, shorten } from "../format";
import { stepped } from "../hooks";
import { CellNames } from "./CellNames";
import { fold } from "./fold";
import { MOST_LETTERS, type Placed, type Point, isCell, isFolded, isPort, layOut } from "./layout";
import { CycleSlider, rowOf } from "./rows";
import { outline } from "./symbols";

const KINDS: Partial<Record<string, string>> = {
  dff: "flip-flop output",
  capture: "flip-flop input",
  cut: "net whose gate is not drawn",
  zero: "constant 0",
  one: "constant 1",
};
const MOST_SELECTED = 8;
const MOST_SIZE = 200;
/** How far before a gate the mark of a stuck branch stands. */
const MARK_OFFSET = 10;

/** What another view says about a net, and about the gate that drives it. */
export interface Note {
  /** A few characters, shown in place of the net's value. */
  text?: string;
  /** Colours the net and, unless `gate` says otherwise, its gate. */
  tone?: Tone;
  gate?: Tone;
  /** From 0 to 1: fills the gate from cool to hot. */
  heat?: number;
  /** The tooltip. */
  title?: string;
}

export type Tone = "accent" | "effect" | "good" | "bad" | "note" | "faint";

export interface Annotations {
  /** By the net's name. With this the drawing shows no values and no path of its own. */
  notes?: (net: string) => Note | undefined;
  /** Stands in the strip below, in place of the usual legend. */
  legend?: ComponentChildren;
  /** Takes over clicks on nets and gates. */
  onNet?: (net: string) => void;
}

const isEnd = ({ kind }: Part) => kind === "output" || kind === "capture";

const kindOf = ({ kind, cell }: Part) =>
  cell ? `${cell.instance}, a ${cell.kind}` : (KINDS[kind] ?? kind);

function valueOf({ good, faulty, before }: Part): string {
  if (before !== null && before !== good) return `${before}→${good}`;
  return good === faulty ? good : `${good}/${faulty}`;
}

// A wire runs on under a gate's curved back.
const pathOf = (points: Point[]) => `M${points.map(({ x, y }) => `${x},${y}`).join("L")}h7`;

/** A stuck branch is faulty only from its mark onwards. */
function pieces(pin: Pin, points: Point[]) {
  const [end, rank] = [points.at(-1), Number(pin.on_path) * 2 + Number(pin.differs)];
  if (pin.stuck === null || !end) return [{ pin, points, rank }];
  return [
    { pin: { ...pin, differs: false, on_path: false, stuck: null }, points, rank: 0 },
    { pin, points: [{ ...end, x: end.x - MARK_OFFSET }, end], rank },
  ];
}

function Stuck({ x, y, value }: Point & { value: boolean }) {
  return (
    <g class="stuck" transform={`translate(${x},${y})`}>
      <circle r={12} />
      <rect x={-9} y={-6.5} width={18} height={13} rx={3} />
      <text y={4}>/{Number(value)}</text>
    </g>
  );
}

function Symbol({
  part,
  at,
  note,
  isSelected,
  onClick,
}: {
  part: Part;
  note?: Note;
  at: Placed;
  isSelected: boolean;
  onClick: () => void;
}) {
  const value = note ? (note.text ?? "") : valueOf(part);
  const differs = !note && /^[01].[01]$/.test(value);
  const tone = note?.gate ?? note?.tone;
  return (
    <g
      class={classes(
        "part",
        isFolded(part) ? "cut" : part.kind,
        !note && part.on_path && "on-path",
        isSelected && "selected",
        tone && `toned tone-${tone}`,
        note?.heat !== undefined && "heated",
      )}
      style={note?.heat === undefined ? undefined : { "--heat": `${Math.round(note.heat * 100)}%` }}
      transform={`translate(${at.x},${at.y})`}
      onClick={onClick}
    >
      <title>{note?.title ?? `${part.name}: ${kindOf(part)}${value && `, ${value}`}`}</title>
      <path d={outline(isCell(part) ? "cell" : part.kind, at.width, at.height)} />
      {isCell(part) ? (
        <CellNames part={part} at={at} />
      ) : isPort(part) ? (
        <text
          class="name"
          x={at.width / 2 - (["input", "output"].includes(part.kind) ? 2 : -1)}
          y={4}
        >
          {shorten(part.name, MOST_LETTERS)}
        </text>
      ) : (
        <text class="name above" x={at.width / 2 - 2} y={-at.height / 2 - 4}>
          {shorten(part.name, 11)}
        </text>
      )}
      {isFolded(part) && (
        <text class="name" x={at.width / 2} y={4}>
          {part.kind}
        </text>
      )}
      <text
        class={classes("value", differs && "differs", value === "X" && "unknown")}
        x={at.width + 4}
        y={isEnd(part) ? 4 : part.stuck === null ? -5 : -9}
      >
        {note && isEnd(part) ? "" : value}
      </text>
    </g>
  );
}

/** A drawing that the engine has already made. */
export function Drawing({
  drawn,
  onInput,
  onMore,
  focus,
  kept = [],
  notes,
  legend,
  onNet = selectNet,
}: Annotations & {
  drawn: Drawn;
  onInput?: (part: Part) => void;
  onMore?: () => void;
  /** The net to bring into view. */
  focus?: string;
  /** Nets that are never folded away. */
  kept?: string[];
}) {
  const frame = useRef<HTMLDivElement>(null);
  const room = useRoom(frame);
  const [isUnfolded, setUnfolded] = useState(false);
  // A view that labels nets or takes clicks on inputs needs all that it asked for.
  const mayFold = !isUnfolded && !notes && !onInput && room.width > 0;
  const [wanted] = useState<{ names: string[]; shown?: Part[] }>({ names: [] });
  const picked = [...selectedNets.value].slice(0, MOST_SELECTED);
  if (!picked.every((net) => wanted.shown?.some(({ name }) => name === net))) wanted.names = picked;
  const parts = (wanted.shown = useMemo(() => {
    const fits = (some: Part[]) => {
      const { width, height } = layOut(some, some === drawn.parts && drawn.left_out === 0, 3);
      return width <= room.width && height <= room.height;
    };
    const indices = [...kept, ...wanted.names].map((net) =>
      drawn.parts.findIndex(({ name }) => name === net),
    );
    const isDelay = drawn.parts.some(({ before }) => before !== null);
    return mayFold
      ? fold(
          drawn.parts,
          indices.filter((at) => at >= 0),
          !isDelay,
          fits,
        )
      : drawn.parts;
  }, [drawn, mayFold, kept.join(), wanted.names.join(), room.width, room.height]));
  const nets = (some: Part[]) => some.filter((part) => !isEnd(part)).length;
  const left_out = drawn.left_out + nets(drawn.parts) - nets(parts);
  const drawMore = parts === drawn.parts ? onMore : () => setUnfolded(true);
  const shape = JSON.stringify(
    parts.map(({ name, kind, pins }) => [name, kind, pins.map(({ from }) => from)]),
  );
  const netOf = (part: Part) => (isEnd(part) ? parts[part.pins[0]?.from ?? -1] : part)?.name ?? "";
  const noteOf = (part: Part | undefined) => notes && part && (notes(netOf(part)) ?? {});
  const letters = Math.max(3, ...parts.map((part) => noteOf(part)?.text?.length ?? 0));
  const { placed, junctions, width, height } = useMemo(
    () => layOut(parts, parts === drawn.parts && left_out === 0, letters),
    [shape, letters],
  );
  const wireClass = (pin: Pin) => {
    const note = noteOf(parts[pin.from]);
    return note
      ? classes("wire", note.tone && `toned tone-${note.tone}`)
      : classes("wire", pin.differs && "differs", pin.on_path && "on-path");
  };
  const isSelected = (part: Part | undefined) => !!part && selectedNets.value.has(netOf(part));
  const activate = (part: Part) => {
    if (onInput && ["input", "dff"].includes(part.kind)) onInput(part);
    else onNet(netOf(part));
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const nets = parts.filter((part) => !isEnd(part));
    const now = nets.findIndex(({ name }) => name === selection.spot.value?.name);
    const next = nets[stepped(event, now, nets.length, 5) ?? -1];
    if (next) onNet(next.name);
  };
  const wires = parts.flatMap((part, index) =>
    part.pins.flatMap((pin, at) => pieces(pin, placed[index]?.wires[at] ?? [])),
  );
  const sites = [
    ...parts.flatMap(({ stuck }, index) => {
      const at = placed[index];
      return stuck === null || !at ? [] : [{ x: at.x + at.width + 13, y: at.y, value: stuck }];
    }),
    ...wires.flatMap(({ pin, points }) => {
      const end = points.at(-1);
      return pin.stuck === null || !end
        ? []
        : [{ x: end.x - MARK_OFFSET, y: end.y, value: pin.stuck }];
    }),
  ];
  const isDelay = parts.some(({ before }) => before !== null);
  const footer = (
    <>
      {(left_out > 0 || parts !== drawn.parts) && drawMore && (
        <span>
          {left_out > 0 && `${plural(left_out, "net")} not drawn `}
          <button
            class="link"
            onClick={() => {
              setUnfolded(true);
              drawMore();
            }}
          >
            Draw more
          </button>
        </span>
      )}
      {legend}
      {!notes && (
        <>
          <span>
            <b class="differs">{isDelay ? "0→1" : "1/0"}</b>{" "}
            {isDelay ? "launch → capture" : "good/faulty"}
          </span>
          <span>
            <i class="key on-path" /> {isDelay ? "path" : "effect's path"}
          </span>
        </>
      )}
      {sites[0] && (
        <span>
          <b class="stuck-key">/{Number(sites[0].value)}</b> stuck at {Number(sites[0].value)}
        </span>
      )}
    </>
  );
  const label = `Schematic. ${parts
    .filter((part) => part.on_path)
    .map((part) => `${part.name} ${valueOf(part)}`)
    .join(", ")}`;
  return (
    <div class="stack fill" ref={frame}>
      <Canvas
        label={label}
        least={1}
        width={width}
        height={height}
        focus={
          placed[parts.findIndex(({ name }) => name === focus)] ??
          sites[0] ??
          placed[parts.findIndex((part) => part.on_path)]
        }
        onKeyDown={onKeyDown}
        footer={footer}
      >
        <g class="schematic">
          {wires.map(
            ({ pin, points }, index) =>
              isSelected(parts[pin.from]) && <path key={index} class="halo" d={pathOf(points)} />,
          )}
          {wires
            .toSorted((a, b) => a.rank - b.rank)
            .map(({ pin, points }, index) => (
              <path
                key={index}
                class={wireClass(pin)}
                d={pathOf(points)}
                onClick={() => onNet(parts[pin.from]?.name ?? "")}
              />
            ))}
          {junctions.map(({ x, y }, index) => (
            <circle key={index} cx={x} cy={y} r={2.3} />
          ))}
          {parts.map((part, index) => {
            const at = placed[index];
            return (
              at && (
                <Symbol
                  key={index}
                  part={part}
                  at={at}
                  note={noteOf(part)}
                  isSelected={isSelected(part)}
                  onClick={() => activate(part)}
                />
              )
            );
          })}
          {sites.map((site, index) => (
            <Stuck key={index} {...site} />
          ))}
        </g>
      </Canvas>
    </div>
  );
}

interface Props extends DrawSchematic, Annotations {
  /** Whether to keep the last drawing for now, because what it should show is not known yet. */
  waiting?: boolean;
  /** Takes over clicks on inputs and flip-flops. */
  onInput?: (part: Part) => void;
}

/**
 * The gates around a fault, a path or the selected nets, with the values of one row of `stimuli`.
 */
export function Schematic({ waiting, onInput, notes, legend, onNet, ...request }: Props) {
  const [size, setSize] = useState<number>();
  const { row, goTo } = rowOf(request.stimuli, request.fault);
  const [held] = useState<{ drawn?: Drawn }>({});
  // A net that is picked elsewhere is added to the cone. One that is picked here leaves the drawing
  // as it is.
  const picked = [...selectedNets.value].slice(0, MOST_SELECTED);
  const [nets] = useState<{ added: string[] }>({ added: [] });
  if (!picked.every((net) => held.drawn?.parts.some(({ name }) => name === net)))
    nets.added = picked;
  const asked = {
    setup: setup.value,
    size,
    ...request,
    nets: [...(request.nets ?? []), ...nets.added],
    row: request.row ?? row,
  };
  const { latest, problems, pending } = useQuery("schematic", waiting ? null : asked);
  const drawn = (held.drawn = latest ?? held.drawn);
  if (problems.length > 0) return <Problems of={problems} />;
  if (!drawn) return <Empty>Drawing…</Empty>;
  if (drawn.parts.length === 0)
    return (
      <Empty>
        {request.block
          ? "This block has no gates of its own: it is only wiring, it shares the gates of another block, or no output depends on it."
          : "This design has no gates."}
      </Empty>
    );
  return (
    <div class="stack fill" aria-busy={pending || waiting}>
      <Drawing
        drawn={drawn}
        kept={request.nets}
        onInput={onInput}
        notes={notes}
        legend={
          <>
            {request.row === undefined && (
              <CycleSlider row={row ?? drawn.row} rows={drawn.rows} goTo={goTo} />
            )}
            {legend}
          </>
        }
        onNet={onNet}
        onMore={() => setSize(Math.min(MOST_SIZE, drawn.parts.length + 40))}
      />
    </div>
  );
}
