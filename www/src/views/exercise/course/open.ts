import { launch } from "@/engine/pool";
import { problemsOf } from "@/engine/refused";
import type { Snapshot } from "@/share/snapshot";
import { showView } from "@/shell/registry";
import { openExperiment } from "@/shell/session";
import { notifyOf } from "@/state/notices";
import { type Plan, exerciseOf, requestOf } from "../make";
import { COURSE } from "./lessons";
import { progressOf } from "./progress";

/** A lesson is made as a lecturer's exercise is, and comes out the same each time. */
export async function makeLesson(plan: Plan): Promise<Snapshot> {
  const { goal } = await launch(plan.source, "set-exercise", requestOf(plan)).result;
  return exerciseOf(plan, goal);
}

/** Opens a lesson with the answer that was last checked. */
export async function openLesson(plan: Plan) {
  try {
    const [{ files, state }, work] = [await makeLesson(plan), progressOf(plan.id)?.work];
    const answer = work?.state.answer;
    openExperiment(
      { files: (plan.files && work?.files) ?? files, state: answer ? { ...state, answer } : state },
      { from: "blank" },
    );
  } catch (thrown) {
    notifyOf(problemsOf(thrown));
  }
}

export async function openAfter(id: string) {
  const next = COURSE[COURSE.findIndex((plan) => plan.id === id) + 1];
  if (next) await openLesson(next);
  else showView("course");
}
