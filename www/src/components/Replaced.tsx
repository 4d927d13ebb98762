import type { Cell } from "@/state/stored";
import { stepThatReplaced, undo } from "@/state/undo";

/** Under a field whose text has been replaced, the way back, for as long as there is one. */
export function Replaced({ of }: { of: Cell }) {
  const step = stepThatReplaced(of);
  return (
    step && (
      <p class="muted">
        {step.message}{" "}
        <button class="link" onClick={() => undo(step)}>
          Bring back the earlier text
        </button>
      </p>
    )
  );
}
