// Checking as you type.
import { batch, computed, effect, signal } from "@preact/signals";
import type { Source, Summary } from "@wasm";
import { inspector } from "@/engine/pool";
import type { Checked } from "@/engine/protocol";
import { problemsOf } from "@/engine/refused";
import { opened, source } from "./source";

export interface Design {
  source: Source;
  summary: Summary;
  /** How long the engine took to read it. */
  loadMs: number;
}

/** The latest check, which may be of an earlier text. */
export const checked = signal<(Checked & { source: Source }) | null>(null);

/** The latest text that had no errors. The views keep showing it while an edit is under way. */
export const design = signal<Design | null>(null);

export const isChecking = computed(() => checked.value?.source !== source.value);

export const hasErrors = computed(() => checked.value?.summary === null);

const PATIENCE_MS = 40;

async function check(current: Source) {
  inspector.dropAll(PATIENCE_MS);
  const start = performance.now();
  const result = await inspector
    .call<Checked>({ kind: "check" }, current)
    .result.catch((thrown: unknown): Checked => ({
      summary: null,
      problems: problemsOf(thrown),
      tops: [],
    }));
  batch(() => {
    checked.value = { ...result, source: current };
    if (result.summary)
      design.value = {
        source: current,
        summary: result.summary,
        loadMs: performance.now() - start,
      };
  });
  const table = current.files?.find(({ text }) => /^\.i\s+\d/m.test(text.slice(0, 2000)));
  if (table && result.summary?.language === "vhdl")
    (await import("./state-table")).offerVhdl(table);
}

export function keepChecking() {
  let experiment = -1;
  effect(() => {
    const [current, isNew] = [source.value, experiment !== opened.value];
    experiment = opened.value;
    if (isNew) {
      inspector.dropAll(PATIENCE_MS);
      checked.value = design.value = null;
    }
    // A design that is slow to read waits for a longer gap in the typing.
    const pause = isNew ? 0 : Math.min(600, 30 + (design.peek()?.loadMs ?? 0) / 4);
    const timer = setTimeout(() => void check(current), pause);
    return () => {
      clearTimeout(timer);
    };
  });
}
