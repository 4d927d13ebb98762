// After an edit, what no longer applies is let go: a fault that is gone, and the options and steps
// of an earlier design.
import { effect } from "@preact/signals";
import { type Design, checked, design } from "@/state/design";
import { opened } from "@/state/experiment";
import { explanation, selection } from "@/state/selection";

function followFault() {
  let valid: { fault: string | null; experiment: number } | undefined;
  effect(() => {
    const { result, problems } = explanation.value;
    const [fault, experiment] = [selection.fault.value, opened.peek()];
    const before = valid?.experiment === experiment ? valid.fault : null;
    if (!design.value) return;
    if (before === fault && problems.some(({ code }) => code === "unknown-fault"))
      selection.fault.value = null;
    valid = { experiment, fault: result ? fault : before };
  });
}

function followDesign() {
  let known: { design: Pick<Design, "source" | "summary">; experiment: number } | undefined;
  effect(() => {
    const [check, experiment] = [checked.value, opened.peek()];
    const before = known?.experiment === experiment ? known.design : undefined;
    if (check?.summary)
      known = { design: { source: check.source, summary: check.summary }, experiment };
    if (!check || !before) return;
    // Without a connection the options stay, and the engine says which do not fit.
    void import("./earlier-design").then(
      async ({ letGoOf }) => {
        if ((await letGoOf(before, check)) && known?.design === before) known = undefined;
      },
      () => undefined,
    );
  });
}

export function followEdits() {
  followFault();
  followDesign();
}
