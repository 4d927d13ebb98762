// The test set that the status line, the fault list and the gutter speak of.
import { computed, signal } from "@preact/signals";
import type { Setup, Source, TestReport } from "@wasm";
import { design } from "./design";
import { flag } from "./fields";
import { notify } from "./notices";
import { query } from "./query";
import { abilities, settings } from "./settings";
import { setup, setupKey } from "./setup";
import { source } from "./source";
import { stored } from "./stored";
import { Task } from "./task";

export interface TestSet {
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

const latest = signal<(TestSet & { source: Source; setupKey: string }) | null>(null);

/**
 * The latest test set, for as long as the design and the settings are those that it was made for.
 */
export const testSet = computed<TestSet | null>(() => {
  const set = latest.value;
  return set?.source === source.value && set.setupKey === setupKey.value ? set : null;
});

/**
 * Waits for a run that has just been started, and shows the test set that `describe` finds in its
 * result.
 */
export async function adopt<T>(running: Promise<T | null>, describe: (result: T) => TestSet) {
  const madeFor = { source: source.peek(), setupKey: setupKey.peek() };
  const result = await running;
  if (result === null) return;
  latest.value = { ...describe(result), ...madeFor };
  history.generated.value = false;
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

/** Whether tests were generated, so that whoever opens the link is shown them too. */
export const history = stored("run", { generated: flag() });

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
  latest.value = null;
  await adopt(generation.start(request, { workers: teamSize() }), (report) => ({
    report,
    table: report.table,
    setup: request.setup,
  }));
  history.generated.value = testSet.peek()?.report.stopped === false;
}

/** A table that the engine wrote, as a request takes it. */
export const stimuliOf = (table: string) => ({ patterns: { name: "patterns.pat", text: table } });
