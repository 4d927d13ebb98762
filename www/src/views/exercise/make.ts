// From a lecturer's plan to the experiment that students get.
import type { Setup, Source, SourceFile } from "@wasm";
import type { Snapshot, State } from "@/share/snapshot";

export interface Plan {
  id: string;
  title: string;
  task: string;
  kind: string;
  /** The kind's own, as the engine takes them. */
  choices: unknown;
  views: string[];
  /** The lecturer's design. */
  source: Source;
  /** What students get in its place, if not the same files. */
  files?: SourceFile[];
  setup: Setup;
  /** The page's settings that say the same as `source` and `setup`. */
  state: State;
}

export const requestOf = ({ id, setup, kind, choices }: Plan) => ({
  id,
  setup,
  kind,
  choices: JSON.stringify(choices),
});

/** `goal` is the engine's answer to the plan's request. */
export function exerciseOf(plan: Plan, goal: string): Snapshot {
  const { id, title, task, kind, views, setup } = plan;
  const exercise = { id, title, task, kind, views, setup, goal: JSON.parse(goal) as unknown };
  return {
    files: plan.files ?? plan.source.files ?? [],
    state: { ...plan.state, exercise, view: { open: "answer" } },
  };
}
