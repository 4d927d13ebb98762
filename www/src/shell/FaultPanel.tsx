// The fault picker. It works on positions in the engine's list, and draws only the rows in sight.
import { computed, effect, signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Verdict } from "@wasm";
import { Empty, Problems, VERDICT_SIGNS } from "@/components/basics";
import { classes, count } from "@/components/format";
import { stepped, useWindow } from "@/components/hooks";
import { clearSpot, explanation, faultIndex, selectFault, spot } from "@/state/selection";
import { opened } from "@/state/source";
import { faultList, testSet } from "@/state/tests";
import { openView, showView } from "./registry";

const ROW_HEIGHT = 24;

const search = signal("");
const wanted = signal<Verdict | "all">("all");
effect(() => {
  if (opened.value) [search.value, wanted.value] = ["", "all"];
});

const list = computed(() => faultList.value.latest);
const fold = (name: string) => name.toLowerCase().replaceAll(" ", "");
const folded = computed(() => list.value?.names.map(fold) ?? []);

/** The faults of the selected net or line. A spot that has none narrows nothing. */
const narrowed = computed(() => {
  const [here, all] = [spot.value, list.value];
  if (!here || !all) return null;
  const onLine = () =>
    [...all.lines.keys()].filter(
      (index) => all.lines[index] === here.place?.line && all.files[index] === here.place?.file,
    );
  const indices = here.faults ?? onLine();
  return indices.length > 0
    ? { indices, label: here.faults ? `net ${here.name ?? ""}` : `line ${here.place?.line ?? 0}` }
    : null;
});

const shownFaults = computed(() => {
  const [needle, verdicts] = [fold(search.value), testSet.value?.report.verdicts];
  const all = narrowed.value?.indices ?? [...(list.value?.names.keys() ?? [])];
  const found = needle ? all.filter((index) => folded.value[index]?.includes(needle)) : all;
  return verdicts && wanted.value !== "all"
    ? found.filter((index) => verdicts[index] === wanted.value)
    : found;
});

function pick(name: string | undefined) {
  if (name === undefined) return;
  selectFault(name);
  if (openView.peek()?.group === "design") showView("schematic");
}

function Row({ index, position }: { index: number; position: number }) {
  const [name, line, set] = [list.value?.names[index], list.value?.lines[index], testSet.value];
  const isPicked = index === faultIndex.value;
  const verdict =
    set?.report.verdicts[index] ??
    (isPicked && !openView.value?.hidesVerdict ? explanation.value.result?.verdict : undefined);
  const word = set?.graded && verdict === "undecided" ? "missed" : verdict;
  const [row, kind] = [set?.report.first_rows[index], set?.report.kinds[index]];
  const title = [
    name,
    word,
    kind,
    set?.report.details[index],
    row && `first in row ${row}`,
    line && `line ${line}`,
  ]
    .filter(Boolean)
    .join(", ");
  return (
    <div
      id={`fault-${index}`}
      role="option"
      aria-selected={isPicked}
      aria-posinset={position + 1}
      aria-setsize={shownFaults.value.length}
      title={title}
      onClick={() => pick(name)}
    >
      <span class={classes("sign", verdict)} aria-hidden="true">
        {verdict ? VERDICT_SIGNS[verdict] : "·"}
      </span>
      <span class="name">
        {/* The line has a column of its own. */}
        <bdi>{name?.replace(/^line \d+: /, "")}</bdi>
      </span>
      <span class="unseen">{word}</span>
      {!!line && <span class="muted">:{line}</span>}
    </div>
  );
}

function Rows() {
  const faults = shownFaults.value;
  const shown = useWindow(faults.length, ROW_HEIGHT);
  const position = faults.indexOf(faultIndex.value);
  useEffect(() => shown.reveal(Math.max(position, 0)), [position, faults, shown.pageRows]);
  const onKeyDown = (event: KeyboardEvent) => {
    pick(
      list.value?.names[
        faults[stepped(event, position, faults.length, shown.pageRows) ?? -1] ?? -1
      ],
    );
  };
  const active = shown.indices.includes(position) ? `fault-${faultIndex.value}` : undefined;
  return (
    <div
      {...shown.scroller}
      class="fault-rows"
      role="listbox"
      aria-label="Faults"
      aria-activedescendant={active}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div role="none" style={{ paddingTop: shown.before, paddingBottom: shown.after }}>
        {shown.indices.map((at) => (
          <Row key={faults[at]} index={faults[at] ?? 0} position={at} />
        ))}
      </div>
    </div>
  );
}

function Body() {
  const { problems, pending } = faultList.value;
  if (problems.length > 0) return <Problems of={problems} />;
  if (shownFaults.value.length > 0) return <Rows />;
  if (!list.value) return <Empty>{pending && "Listing…"}</Empty>;
  if (!search.value.trim()) return <Empty>No faults here.</Empty>;
  return (
    <Empty>
      No listed fault has this in its name.{" "}
      <button onClick={() => pick(search.value.trim())}>Try it as a fault's name</button>
    </Empty>
  );
}

export function FaultPanel() {
  const [set, total, shown] = [
    testSet.value,
    list.value?.names.length ?? 0,
    shownFaults.value.length,
  ];
  const onEnter = (event: KeyboardEvent) => {
    const exact = shownFaults.value.find((index) => folded.value[index] === fold(search.value));
    if (event.key === "Enter")
      pick(list.value?.names[exact ?? shownFaults.value[0] ?? -1] ?? search.value.trim());
  };
  return (
    <section class="panel faults" aria-label="Fault list" aria-busy={faultList.value.pending}>
      <div class="panel-bar">
        <h2>
          Faults{" "}
          <span class="muted">
            {shown < total && `${count(shown)} of `}
            {count(total)}
          </span>
        </h2>
        {set && (
          <select
            aria-label="Show only"
            value={wanted.value}
            onChange={({ currentTarget }) => (wanted.value = currentTarget.value as Verdict)}
          >
            <option value="all">All</option>
            <option value="detected">Detected</option>
            <option value="untestable">Untestable</option>
            <option value="undecided">{set.graded ? "Missed" : "Undecided"}</option>
          </select>
        )}
      </div>
      <div class="stack filters">
        <input
          type="search"
          aria-label="Search faults"
          placeholder="Search"
          value={search}
          onInput={({ currentTarget }) => (search.value = currentTarget.value)}
          onKeyDown={onEnter}
        />
        {narrowed.value && (
          <button class="chip" title="Show all faults" onClick={clearSpot}>
            <span class="clip">Only {narrowed.value.label}</span> ✕
          </button>
        )}
      </div>
      <Body />
    </section>
  );
}
