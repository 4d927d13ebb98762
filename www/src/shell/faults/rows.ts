// The fault list as rows: a heading for each instance and statement, and under it the faults that
// pass the filters.
import { computed, effect, signal } from "@preact/signals";
import type { FaultDescriptions, FaultGroup, Verdict } from "@wasm";
import { described } from "@/state/descriptions";
import { selection, spot } from "@/state/selection";
import { opened } from "@/state/source";
import { faultList, testSet } from "@/state/tests";
import { allowed } from "../allowed";

/** A longer list opens folded, unless its groups are too small for that to give an overview. */
const MOST_UNFOLDED = 300;
const LEAST_FOLDED_GROUP = 6;

export const search = signal("");
export const wanted = signal<Verdict | "all">("all");
/** The headings that the user has folded or unfolded, and what holds for the others. */
const folds = signal<{ own: ReadonlyMap<string, boolean>; rest?: boolean }>({ own: new Map() });

effect(() => {
  if (opened.value) [search.value, wanted.value, folds.value] = ["", "all", { own: new Map() }];
});

const isOfList = computed(() => {
  const [own, listed] = [described.value.latest?.names, faultList.value.latest?.names];
  return !!own && own.length === listed?.length && own.every((name, at) => name === listed[at]);
});

/** The described faults or, for a test set with faults of its own, just their names. */
export const outline = computed<FaultDescriptions | undefined>(() => {
  const names = faultList.value.latest?.names;
  if (!names) return undefined;
  if (isOfList.value || described.value.pending) return described.value.latest;
  const all = { instance: "", entity: "", title: "", file: 0, line: 0, faults: [...names.keys()] };
  return { names, descriptions: [], equivalent_counts: [], equivalents: [], groups: [all] };
});

/** Whether a position in `outline` is also one in the fault list. The two arrive apart. */
const isAligned = computed(() => isOfList.value || !described.value.pending);

export const judged = computed(() =>
  allowed.value.verdicts && isAligned.value ? testSet.value : null,
);

export const pickedIndex = computed(
  () => outline.value?.names.indexOf(selection.fault.value ?? "") ?? -1,
);

export const plain = (text: string) => text.toLowerCase().replace(/[ `]/g, "");
export const plainNames = computed(() => outline.value?.names.map(plain) ?? []);
const plainDescriptions = computed(() => outline.value?.descriptions.map(plain) ?? []);

/** The faults of the selected net or line. A spot that has none narrows nothing. */
export const narrowed = computed(() => {
  const [here, all] = [spot.value, faultList.value.latest];
  if (!here || !all || !isAligned.value) return null;
  const onLine = () =>
    [...all.lines.keys()].filter(
      (index) => all.lines[index] === here.place?.line && all.files[index] === here.place?.file,
    );
  const indices = new Set(here.faults ?? onLine());
  return indices.size > 0
    ? { indices, label: here.faults ? here.label : `line ${here.place?.line ?? 0}` }
    : null;
});

/** The groups that have faults to show, with only those faults. */
const shownGroups = computed(() => {
  const [needle, only] = [plain(search.value), narrowed.value?.indices];
  const verdicts = wanted.value === "all" ? undefined : judged.value?.report.verdicts;
  const groups = outline.value?.groups ?? [];
  if (!needle && !only && !verdicts) return groups;
  const texts = needle ? [plainNames.value, plainDescriptions.value] : [];
  const passes = (fault: number) =>
    (!only || only.has(fault)) &&
    (!verdicts || verdicts[fault] === wanted.value) &&
    (!needle || texts.some((text) => text[fault]?.includes(needle)));
  return groups
    .map((group) => ({ ...group, faults: group.faults.filter(passes) }))
    .filter(({ faults }) => faults.length > 0);
});

/** In the order of the rows, folded or not. */
export const shownFaults = computed(() => shownGroups.value.flatMap(({ faults }) => faults));

export const isFoldedAtFirst = computed(() => {
  const [faults, groups] = [shownFaults.value.length, shownGroups.value.length];
  const isLong = faults > MOST_UNFOLDED && groups > 2 && faults >= groups * LEAST_FOLDED_GROUP;
  return folds.value.rest ?? isLong;
});

export const foldAll = (rest: boolean) => (folds.value = { own: new Map(), rest });

export function setFolded(key: string, isFolded: boolean) {
  folds.value = { ...folds.peek(), own: new Map(folds.peek().own).set(key, isFolded) };
}

// What was folded must not hide what is searched for.
effect(() => {
  if (search.value || narrowed.value || wanted.value !== "all") folds.value = { own: new Map() };
});

const keyOf = ({ instance, file, line, title }: FaultGroup) =>
  `${instance}\n${file}\n${line}\n${title}`;

/** The headings above a fault: its instance's and its statement's. */
export function keysAbove(fault: number): string[] {
  const group = shownGroups.peek().find(({ faults }) => faults.includes(fault));
  return group ? [group.instance, keyOf(group)] : [];
}

export interface Heading {
  key: string;
  kind: "instance" | "statement";
  text: string;
  group: FaultGroup;
  faults: number[];
  isFolded: boolean;
}

/** A number is a fault's position in `outline`. */
export type Row = Heading | number;

export const rows = computed<Row[]>(() => {
  const [{ own }, found] = [folds.value, [] as Row[]];
  const hasInstances = outline.value?.groups.some(({ instance }) => instance !== "");
  let above: Heading | undefined;
  for (const group of shownGroups.value) {
    const { instance, entity, title, line, faults } = group;
    if (hasInstances && above?.key !== instance) {
      const text = (instance || "Top level") + (entity && ` (${entity})`);
      const isFolded = own.get(instance) ?? false;
      found.push((above = { key: instance, kind: "instance", text, group, faults: [], isFolded }));
    }
    for (const fault of faults) above?.faults.push(fault);
    if (above?.isFolded) continue;
    const [key, text] = [keyOf(group), line ? `${line}: ${title}` : title];
    const isFolded = !!title && (own.get(key) ?? isFoldedAtFirst.value);
    if (title) found.push({ key, kind: "statement", text, group, faults, isFolded });
    if (!isFolded) for (const fault of faults) found.push(fault);
  }
  return found;
});
