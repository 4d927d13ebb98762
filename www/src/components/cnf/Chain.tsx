// A chain of implications, one step at a time, beside the gates that it runs through.
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Cnf, FormulaView, Implication } from "@wasm";
import { selectNet } from "@/state/selection";
import { classes } from "../format";
import { stepped } from "../hooks";
import { Drawing } from "../schematic/Schematic";
import { Clause } from "./Clause";
import { notesAt, termOf } from "./notes";

interface Props {
  cnf: Cnf;
  view: FormulaView;
  steps: Implication[];
  at: number;
  onStep: (step: number) => void;
}

function Steps({ cnf, view, steps, at, onStep }: Props) {
  const list = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => {
    const [frame, item] = [list.current, list.current?.children[at] as HTMLElement | undefined];
    if (!frame || !item) return;
    const lowest = item.offsetTop + item.offsetHeight + 20 - frame.clientHeight;
    frame.scrollTop = Math.min(item.offsetTop, Math.max(frame.scrollTop, lowest));
  }, [at, steps]);
  const onKeyDown = (event: KeyboardEvent) => onStep(stepped(event, at, steps.length, 5) ?? at);
  return (
    <ol class="chain-steps frame" ref={list} aria-label="Steps" tabIndex={0} onKeyDown={onKeyDown}>
      {steps.map(({ text, depth, clauses, is_conflict }, index) => (
        <li
          key={index}
          class={classes(is_conflict && "conflict")}
          style={{ "--depth": depth }}
          aria-current={index === at ? "step" : undefined}
          onClick={() => onStep(index)}
        >
          <span class="index">{index + 1}</span>
          <span>
            {text}
            {index === at &&
              clauses.slice(0, 2).map((clause) => (
                <span key={clause} class="cited">
                  <span class="muted">clause {clause + 1}</span>{" "}
                  <Clause cnf={cnf} view={view} clause={clause} />
                </span>
              ))}
          </span>
        </li>
      ))}
    </ol>
  );
}

export function Chain(props: Props) {
  const { cnf, view, steps, at, onStep } = props;
  const [step, drawn] = [steps[at], view.drawings.list[view.drawings.of_step[at] ?? 0]];
  const { notes, cycle } = useMemo(() => notesAt(view, steps, at), [view, steps, at]);
  const onNet = (term: string) => {
    const net = cnf.nets[view.variables.findIndex((variable) => variable.term === term)];
    if (net) selectNet(net);
  };
  const legend = (
    <>
      {cycle && <b>{cycle}</b>}
      <span>
        <i class={classes("key", step?.is_conflict ? "conflict" : "concluded")} />{" "}
        {step?.is_conflict ? "contradiction" : "this step"}
      </span>
      <span>
        <i class="key premise" /> its reasons
      </span>
      <span>1/0 good/faulty</span>
    </>
  );
  return (
    <div class="chain">
      <div class="stack">
        <div class="toolbar">
          <button disabled={at === 0} onClick={() => onStep(at - 1)}>
            Back
          </button>
          <button disabled={at === steps.length - 1} onClick={() => onStep(at + 1)}>
            Next step
          </button>
          <span aria-live="polite">
            Step {at + 1} of {steps.length}
            <span class="unseen">. {step?.text}</span>
          </span>
        </div>
        <Steps {...props} />
      </div>
      {!!drawn?.parts.length && (
        <Drawing
          drawn={drawn}
          notes={(term) => notes.get(term)}
          legend={legend}
          onNet={onNet}
          focus={termOf(view, step?.literals[0] ?? step?.premises[0])}
        />
      )}
    </div>
  );
}
