// A student's work on the open exercise: the sheet, the answer and its check.
import { computed, effect, signal } from "@preact/signals";
import type { Mark, Problem, Sheet } from "@wasm";
import { launch } from "@/engine/pool";
import { problemsOf } from "@/engine/refused";
import { writeProject } from "@/share/snapshot";
import { snapshot } from "@/shell/session";
import { flag, listOf, record, text, typed } from "@/state/fields";
import { files, opened } from "@/state/source";
import { enter, stored, storedState } from "@/state/stored";
import { Task } from "@/state/task";
import { recordProgress } from "./course/progress";
import { NO_DESIGN } from "./engine";
import { blankRows } from "./grid";
import { followHost, reportScore } from "./host";
import { exercise, isExerciseOpen, visit } from "./state";

/** The engine reads these names too. */
export const answer = stored("answer", {
  name: text(),
  rows: typed("your rows", text()),
  noTest: flag(),
  values: listOf(record({ name: text(), value: text() })),
});

export const presentVisit = computed(() =>
  visit.value?.opened === opened.value ? visit.value : null,
);

const read = signal<{ opened: number; sheet?: Sheet; problems: Problem[] } | null>(null);
const present = computed(() => (read.value?.opened === opened.value ? read.value : null));
export const sheet = computed(() => present.value?.sheet);
export const sheetProblems = computed(() => present.value?.problems ?? []);

const drawnFor = computed(() => (sheet.value?.is_personal === false ? null : answer.name.value));

let asked = { opened: -1, student: "" };
effect(() => {
  const now = { opened: opened.value, student: drawnFor.value ?? asked.student };
  if (!isExerciseOpen.value || (now.opened === asked.opened && now.student === asked.student))
    return;
  asked = now;
  const request = { exercise: writeProject(snapshot.peek()), student: now.student };
  void launch(NO_DESIGN, "read-exercise", request)
    .result.then(
      (sheet) => ({ sheet, problems: [] }),
      (thrown: unknown) => ({ problems: problemsOf(thrown) }),
    )
    .then((found) => {
      if (asked === now) read.value = { opened: now.opened, ...found };
    });
});

followHost(answer.name);

export const checking = new Task("check-answer");

const attempt = computed(() => JSON.stringify([files.value, storedState.value.answer]));
const checked = signal("");

export const mark = computed<Mark | null>(() => checking.result.value);

/** Whether the answer has changed since its check. */
export const isMarkOld = computed(() => checked.value !== attempt.value);

/** An empty table is shown as rows of zeros, so those are the answer. */
export function settleAnswer() {
  const form = sheet.peek()?.table;
  if (form && !answer.rows.value.trim()) enter(answer.rows, blankRows(form));
}

export async function check() {
  // A hand-in is checked as it came.
  if (!("handIn" in (presentVisit.peek() ?? {}))) settleAnswer();
  checked.value = attempt.peek();
  const [work, id, isOwn] = [snapshot.peek(), exercise.id.value, !presentVisit.peek()];
  const result = await checking.start({ work: writeProject(work) }, { on: NO_DESIGN });
  if (!result || result.score === null || !isOwn) return;
  recordProgress(id, result.score, work);
  reportScore(result.score, work);
}
