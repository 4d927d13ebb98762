// The test sets of this design, and the one that the status line, the fault list and the gutter
// speak of.
import { batch, computed, signal } from "@preact/signals";
import type { Setup, Source, TestReport } from "@wasm";
import { design } from "./design";
import { flag, oneOf } from "./fields";
import { notify } from "./notices";
import { query } from "./query";
import { abilities, settings } from "./settings";
import { setup, setupKey } from "./setup";
import { source } from "./source";
import { stored } from "./stored";
import { Task } from "./task";

/**
 * Which runs were made, so that whoever opens the link is shown them too, and whose verdicts are
 * on show.
 */
export const history = stored("run", {
  generated: flag(),
  graded: flag(),
  random: flag(),
  shown: oneOf("generated", "graded", "random", "evolved", "other"),
});

export type SetKind = typeof history.shown.value;

export interface TestSet {
  /** A set takes the place of the last one of its kind. */
  kind: SetKind;
  /** Whose patterns these are, in words that follow "5 patterns". It may read signals. */
  from: () => string;
  report: TestReport;
  /** The pattern table, generated or graded. */
  table: string;
  /** The setup that the table is for. */
  setup: Setup;
  /** Whether the patterns were given. An undecided fault is then just missed. */
  graded?: boolean;
}

/** Below this, starting further workers takes longer than they save. */
const GATES_FOR_A_TEAM = 8000;
const MOST_WORKERS = 8;

interface Conditions {
  source: Source;
  setupKey: string;
}

const made = signal<(TestSet & Conditions)[]>([]);

const conditions = (): Conditions => ({ source: source.peek(), setupKey: setupKey.peek() });

/** A set counts for as long as the design and the settings are those that it was made for. */
export const testSets = computed<TestSet[]>(() =>
  made.value.filter((set) => set.source === source.value && set.setupKey === setupKey.value),
);

export const setOf = (kind: SetKind) => testSets.value.find((set) => set.kind === kind);

/** The set whose verdicts are on show. */
export const testSet = computed<TestSet | null>(() => setOf(history.shown.value) ?? null);

/** Keeps a set beside the others, without putting it on show. */
export function addSet(set: TestSet, madeFor = conditions()) {
  const others = made.peek().filter((it) => it.kind !== set.kind && testSets.peek().includes(it));
  made.value = [...others, { ...set, ...madeFor }];
}

export function dropSet(kind: SetKind) {
  made.value = made.peek().filter((set) => set.kind !== kind);
}

/**
 * Waits for a run that has just been started, and shows the test set that `describe` finds in its
 * result.
 */
export async function adopt<T>(running: Promise<T | null>, describe: (result: T) => TestSet) {
  const madeFor = conditions();
  const result = await running;
  if (result === null) return;
  const set = describe(result);
  batch(() => {
    addSet(set, madeFor);
    history.shown.value = set.kind;
    if (set.kind !== "evolved" && set.kind !== "other")
      history[set.kind].value = !!testSet.peek() && !set.report.stopped;
  });
  if (!testSet.peek())
    notify({
      tone: "info",
      message: "The design or a setting changed during the run. Start it again.",
    });
}

const listed = query("faults", () => ({ setup: setup.value }));

/** The faults in the order of `testSet`'s verdicts, if there are any. */
export const faultList = computed(() => {
  const list = testSet.value?.report.list;
  return list ? { result: list, latest: list, problems: [], pending: false } : listed.value;
});

export const generation = new Task("generate");

// A refusal speaks of the settings that it was given.
setupKey.subscribe(() => (generation.problems.value = []));

/**
 * How many workers generate tests, or 0 to go by the design and the device. It never changes a
 * result.
 */
export const workers = signal(0);

function teamSize(): number {
  const summary = design.peek()?.summary;
  const isShared = settings.scan.value === "full" || summary?.flip_flops.length === 0;
  if (!summary || !isShared || !abilities().is_shared) return 1;
  const cores = Math.min(navigator.hardwareConcurrency || 1, MOST_WORKERS);
  return workers.peek() || (summary.gates < GATES_FOR_A_TEAM ? 1 : cores);
}

export async function generateTests() {
  const request = {
    setup: setup.peek(),
    effort: settings.effort.value,
    check_proofs: settings.checkProofs.value,
  };
  batch(() => {
    dropSet("generated");
    history.shown.value = "generated";
    history.generated.value = false;
  });
  await adopt(generation.start(request, { workers: teamSize() }), (report) => ({
    kind: "generated",
    from: () => "from Generate tests",
    report,
    table: report.table,
    setup: request.setup,
  }));
}

/** A table that the engine wrote, as a request takes it. */
export const stimuliOf = (table: string) => ({ patterns: { name: "patterns.pat", text: table } });
