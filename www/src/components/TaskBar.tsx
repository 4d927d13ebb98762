import type { ComponentChildren } from "preact";
import type { Name } from "@/engine/protocol";
import type { Task } from "@/state/task";
import { Problems } from "./basics";

interface Props<N extends Name> {
  task: Task<N>;
  /** The name of the button that starts it. */
  label: string;
  onStart: () => unknown;
  disabled?: boolean;
  /** Fields that stand before the buttons. */
  children?: ComponentChildren;
}

/** Start, Pause and Stop for a task, and its refusals. Its progress shows in the status line. */
export function TaskBar<N extends Name>({ task, label, onStart, disabled, children }: Props<N>) {
  const phase = task.phase.value;
  return (
    <>
      <div class="toolbar">
        {children}
        <button
          class="primary"
          disabled={disabled}
          aria-busy={phase === "running"}
          onClick={() => void onStart()}
        >
          {label}
        </button>
        {phase === "running" && <button onClick={() => task.pause()}>Pause</button>}
        {phase === "paused" && <button onClick={() => task.resume()}>Continue</button>}
        {task.isStale.value && (
          <span class="muted">The design has changed since this run began.</span>
        )}
      </div>
      <Problems of={task.problems.value} />
    </>
  );
}
