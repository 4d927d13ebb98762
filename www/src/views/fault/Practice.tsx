import { batch } from "@preact/signals";
import { useState } from "preact/hooks";
import type { Change, Feedback, Part, Remedy } from "@wasm";
import { Message, Problems } from "@/components/basics";
import { PickedFault } from "@/components/FaultName";
import { classes, plural } from "@/components/format";
import { Schematic } from "@/components/schematic/Schematic";
import { Waveform } from "@/components/waveform/Waveform";
import { changeList, withChanges } from "@/state/changes";
import { design } from "@/state/design";
import { integer } from "@/state/fields";
import { useQuery } from "@/state/query";
import { selection } from "@/state/selection";
import { settings } from "@/state/settings";
import { setup } from "@/state/setup";
import { stored } from "@/state/stored";
import { replacing } from "@/state/undo";
import { Switches } from "./Switches";

const MOST_CYCLES = 256;

const own = stored("practice", { rows: integer(1, 1, MOST_CYCLES), changes: changeList() });

/** How much help has been asked for: what to aim for, one input to change, or all of them. */
type Help = "none" | "aim" | "input" | "answer";

function Stages({ feedback }: { feedback: Feedback | undefined }) {
  const stages = [
    { title: "Activate", done: feedback?.activated },
    {
      title: feedback?.gates_passed
        ? `Propagate (${plural(feedback.gates_passed, "gate")})`
        : "Propagate",
      done: feedback?.detected,
    },
    { title: "Observe", done: feedback?.detected },
  ];
  return (
    <ol class="stages">
      {stages.map(({ title, done }, index) => (
        <li key={index} class={classes("badge", done && "detected")}>
          {done ? "✓" : index + 1} {title}
        </li>
      ))}
    </ol>
  );
}

function advice({ verdict, rows, changes }: Remedy, most: number, ownRows: number): string {
  if (verdict === "untestable")
    return "Nothing will do: the solver proves that this fault has no test.";
  if (verdict === "undecided") return "The solver found no test within its limits.";
  const steps = changes
    .slice(0, most)
    .map(({ row, name, value }) => `${name} to ${value}${rows > 1 ? ` in cycle ${row}` : ""}`);
  const length = rows > ownRows ? `The solver's test takes ${plural(rows, "cycle")}. ` : "";
  return steps.length > 0
    ? `${length}Set ${steps.join(", ")}${most > 1 && changes.length > most ? ", and more" : ""}.`
    : length;
}

export default function Practice() {
  const fault = selection.fault.value ?? "";
  const isSequential = settings.scan.value === "none" && !!design.value?.summary.flip_flops.length;
  const rows = isSequential ? own.rows.value : 1;
  const stimuli = { rows, changes: own.changes.value.filter(({ row }) => row <= rows) };
  const attempt = JSON.stringify([fault, stimuli]);
  const [asked, setAsked] = useState<{ help: Help; attempt: string }>();
  const help = asked?.attempt === attempt ? asked.help : "none";
  const solve = help === "input" || help === "answer";
  const { result, latest, problems } = useQuery("practise", {
    setup: setup.value,
    fault,
    stimuli,
    solve,
  });
  const remedy = result?.solution;

  const change = (added: Change[], length = rows) => {
    batch(() => {
      own.changes.value = withChanges(own.changes.value, added);
      if (isSequential) own.rows.value = Math.min(MOST_CYCLES, Math.max(1, length));
    });
  };
  const flip = ({ name, good, kind }: Part) => {
    if (kind === "input" || !isSequential)
      change([{ row: rows, name, value: good === "1" ? "0" : "1" }]);
  };
  const restart = () =>
    replacing("Cleared your inputs.", () => {
      own.changes.value = [];
      own.rows.value = 1;
    });
  const apply = ({ changes, rows: length }: Remedy) =>
    replacing("Applied the solver's answer.", () => change(changes, Math.max(rows, length)));
  const isOpen = !!latest && !latest.detected;
  return (
    <>
      <div class="toolbar">
        <PickedFault />
        <Stages feedback={latest} />
      </div>
      <div class="feedback" aria-live="polite">
        <p>
          <Message of={latest?.message} />{" "}
          {stimuli.changes.length === 0 && <span class="muted">Click an input to set it.</span>}
        </p>
        {help !== "none" && (
          <p class="callout">
            {!solve
              ? latest?.hint
              : remedy
                ? advice(remedy, help === "input" ? 1 : 12, rows)
                : "Solving…"}{" "}
            {help === "answer" && remedy?.verdict === "detected" && (
              <button onClick={() => apply(remedy)}>Apply</button>
            )}
          </p>
        )}
      </div>
      <div class="toolbar">
        <button
          disabled={!isOpen}
          onClick={() => setAsked({ attempt, help: help === "none" ? "aim" : "input" })}
        >
          {help === "none" ? "Hint" : "Another hint"}
        </button>
        <button disabled={!isOpen} onClick={() => setAsked({ attempt, help: "answer" })}>
          Solver's answer
        </button>
        {isSequential && <button onClick={() => change([], rows + 1)}>Add a cycle</button>}
        {isSequential && (
          <button disabled={rows === 1} onClick={() => change([], rows - 1)}>
            Remove a cycle
          </button>
        )}
        <button class="quiet" onClick={restart}>
          Start again
        </button>
      </div>
      <Problems of={problems} />
      {problems.length === 0 && (
        <>
          {isSequential ? (
            <div class="stack cycles">
              <Waveform fault={fault} stimuli={stimuli} onChange={(one) => change([one])} />
            </div>
          ) : (
            <Switches stimuli={stimuli} onChange={(one) => change([one])} />
          )}
          <Schematic
            fault={fault}
            stimuli={stimuli}
            row={latest?.detected ? undefined : rows}
            onInput={flip}
          />
        </>
      )}
    </>
  );
}
