// The waveform that the user has opened, and its grade. A file this large stays out of links.
import { computed, effect, signal } from "@preact/signals";
import type { Problem, RecordedTable, Setup, Source } from "@wasm";
import type { Call } from "@/engine/connection";
import { problemsOf } from "@/engine/refused";
import { showView } from "@/shell/registry";
import { checkAside } from "@/shell/read-files";
import { isDelayModel, settings } from "@/state/settings";
import { setup, setupKey } from "@/state/setup";
import { opened, source } from "@/state/source";
import { Task } from "@/state/task";
import { adopt } from "@/state/tests";
import { startReading } from "./read";

export const waveform = signal<File | null>(null);
export const scope = signal("");
export const clock = signal("");
export const allPairs = signal(false);

/** The share of the file that has been read, while that goes on. */
export const reading = signal<number | null>(null);
export const problems = signal<Problem[]>([]);
export const recorded = signal<(RecordedTable & { setup: Setup }) | null>(null);

export const grading = new Task("grade-testbench");
export const toppingUp = new Task("grade-testbench");

const madeFor = signal<{ source: Source; setupKey: string } | null>(null);

/** Whether the design and the settings are still those that the waveform was graded under. */
export const isCurrent = computed(
  () => madeFor.value?.source === source.value && madeFor.value.setupKey === setupKey.value,
);

let call: Call<RecordedTable> | undefined;

function forget() {
  call?.drop(100);
  reading.value = recorded.value = null;
  problems.value = [];
  grading.reset();
  toppingUp.reset();
}

let experiment = opened.peek();
effect(() => {
  if (experiment === opened.value) return;
  experiment = opened.value;
  forget();
  waveform.value = null;
  scope.value = clock.value = "";
});

const requestFor = ({ table, setup }: RecordedTable & { setup: Setup }) => ({
  setup,
  patterns: { name: "waveform", text: table },
  is_recorded: true,
  all_pairs: allPairs.peek(),
});

export async function grade() {
  const file = waveform.peek();
  if (!file) return;
  forget();
  reading.value = 0;
  const { summary } = await checkAside(source.peek());
  const hasFlops = !!summary?.flip_flops.length;
  // A delay model has no fault list without scan, and the engine takes a waveform without anyway.
  if (hasFlops && !isDelayModel()) settings.scan.value = "none";
  const chosen = hasFlops ? { ...setup.peek(), scan: "none" as const } : setup.peek();
  madeFor.value = { source: source.peek(), setupKey: setupKey.peek() };
  const options = {
    scope: scope.peek().trim() || null,
    clock: clock.peek().trim() || null,
    init: chosen.init,
  };
  call?.drop(100);
  call = startReading(file, options, ({ done, total }) => (reading.value = done / total));
  try {
    const read = { ...(await call.result), setup: chosen };
    [recorded.value, reading.value] = [read, null];
    if (!isCurrent.peek()) return;
    await adopt(grading.start(requestFor(read)), ({ report }) => ({
      kind: "other",
      from: () => `from ${file.name}`,
      report,
      table: read.table,
      setup: chosen,
      graded: true,
    }));
  } catch (thrown) {
    [problems.value, reading.value] = [problemsOf(thrown), null];
  }
}

export async function topUp() {
  const read = recorded.peek();
  if (read)
    await toppingUp.start({ ...requestFor(read), top_up: true, effort: settings.effort.value });
}

export function openWaveform(file: File) {
  waveform.value = file;
  showView("testbench");
  void grade();
}
