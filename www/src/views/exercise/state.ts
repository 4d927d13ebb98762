// The exercise that is open, if any. This is in the first download, so that nothing which it keeps
// back is ever shown.
import { computed, signal } from "@preact/signals";
import type { Snapshot } from "@/share/snapshot";
import { listOf, text } from "@/state/fields";
import { stored } from "@/state/stored";

/** Its `goal` and `setup` are the engine's to read. */
export const exercise = stored("exercise", {
  id: text(),
  kind: text(),
  title: text(),
  task: text(),
  /** The ids of views, and the names of `EXTRAS`. */
  views: listOf(text(), 200),
});

/** What an exercise may allow besides views. */
export const EXTRAS = { faultList: "+fault-list", editing: "+editing", solver: "+solver" };

export const COURSE_PREFIX = "course/";

export const isExerciseOpen = computed(() => exercise.kind.value !== "");

/** Why a lecturer is looking at the experiment that was opened as number `opened`. */
export const visit = signal<
  ({ opened: number } & ({ from: Snapshot } | { handIn: number })) | null
>(null);

/** Whether there are hand-ins, whose table must stay in reach inside an exercise. */
export const isMarking = signal(false);

/** In the single-file page, the script that holds all of it. */
export const ownScript = import.meta.env.MODE === "standalone" ? document.currentScript : null;
