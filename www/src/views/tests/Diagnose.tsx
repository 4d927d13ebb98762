import { signal } from "@preact/signals";
import type { Candidate, Diagnosis, SourceFile } from "@wasm";
import { Problems, SourceLink, VerdictBadge } from "@/components/basics";
import { OpenButton, TextArea } from "@/components/fields";
import { FaultDescription } from "@/components/FaultName";
import { count, plural } from "@/components/format";
import { type Column, Table } from "@/components/Table";
import { TaskBar } from "@/components/TaskBar";
import { problemsOf } from "@/engine/refused";
import { text, typed } from "@/state/fields";
import { notify, notifyOf } from "@/state/notices";
import { selectFault, selection } from "@/state/selection";
import { setup } from "@/state/setup";
import { stored } from "@/state/stored";
import { Task, run } from "@/state/task";
import { generateTests, stimuliOf, testSet } from "@/state/tests";
import { replacing } from "@/state/undo";

const { observed } = stored("diagnose", { observed: typed("your responses", text()) });
const task = new Task("diagnose");

/**
 * The fault behind a made-up device. It stays out of links, so that a link can be set as an
 * exercise.
 */
const secret = signal<{ fault: string; table: string } | null>(null);

/** The responses that the candidates on show explain. */
const diagnosed = signal("");

function diagnose() {
  diagnosed.value = observed.value;
  return task.start({
    setup: setup.peek(),
    observed: { name: "observed responses", text: observed.value },
  });
}

function open({ name, text }: SourceFile) {
  replacing(`Opened ${name} in place of your responses.`, () => (observed.value = text));
}

async function makeUpDevice() {
  if (!testSet.peek()?.table) await generateTests();
  const set = testSet.peek();
  const detected =
    set?.report.list.names.filter((_, index) => set.report.verdicts[index] === "detected") ?? [];
  const fault = detected[Math.floor(Math.random() * detected.length)];
  if (!set || fault === undefined) {
    notify({ tone: "info", message: "No fault is detected, so no device would fail." });
    return;
  }
  const { table } = await run("respond", {
    setup: set.setup,
    fault,
    stimuli: stimuliOf(set.table),
  });
  task.reset();
  replacing("Made up a device in place of your responses.", () => (observed.value = table));
  secret.value = { fault, table };
}

const isExact = ({ unexplained, mispredicted }: Candidate) => unexplained + mispredicted === 0;

const COLUMNS: Column<Candidate>[] = [
  { title: "Fault", class: "mono", cell: ({ fault }) => fault },
  {
    title: "Match",
    cell: (candidate) =>
      isExact(candidate) ? <VerdictBadge verdict="detected">exact</VerdictBadge> : "partial",
  },
  { title: "Explains", class: "number", cell: ({ explained }) => explained },
  { title: "Leaves", class: "number", cell: ({ unexplained }) => unexplained },
  { title: "Would also fail", class: "number", cell: ({ mispredicted }) => mispredicted },
  { title: "Source", cell: ({ location }) => <SourceLink location={location} /> },
  { title: "What it is", cell: ({ fault }) => <FaultDescription of={fault} /> },
];

function conclusion({ rows, failing_rows, failing_bits, candidates, stopped }: Diagnosis): string {
  if (failing_rows === 0)
    return `No row fails: all ${plural(rows, "row")} agree with the good circuit.`;
  const exact = candidates.filter(isExact).length;
  const failures = `${plural(failing_bits, "wrong bit")} in ${count(failing_rows)} of ${plural(rows, "row")}.`;
  if (stopped) return `${failures} The search was stopped early.`;
  if (exact === 0) return `${failures} No single fault explains them all; these come nearest.`;
  return `${failures} ${exact === 1 ? "One fault explains them exactly." : `${exact} faults explain them exactly, and these rows cannot tell them apart.`}`;
}

export default function Diagnose() {
  const result = task.result.value;
  const hidden = secret.value?.table === observed.value ? secret.value.fault : null;
  const makeUp = () => {
    makeUpDevice().catch((thrown: unknown) => notifyOf(problemsOf(thrown)));
  };
  return (
    <>
      <TextArea
        label="Observed responses"
        of={observed}
        rows={7}
        placeholder="A pattern table: column names, then inputs | the outputs that were seen."
      />
      <TaskBar
        task={task}
        label="Find the fault"
        disabled={!observed.value.trim()}
        onStart={diagnose}
      >
        <OpenButton onOpen={open}>Open a file…</OpenButton>
        <button onClick={makeUp}>Make up a faulty device</button>
      </TaskBar>
      {hidden !== null && (
        <details>
          <summary>Which fault was hidden?</summary>
          <code>{hidden}</code> <FaultDescription of={hidden} />
        </details>
      )}
      {result && diagnosed.value !== observed.value && (
        <p class="callout">This diagnosis is of the responses before they were changed.</p>
      )}
      {result && <p aria-live="polite">{conclusion(result)}</p>}
      {!!result?.candidates.length && (
        <Table
          label="Candidate faults"
          columns={COLUMNS}
          rows={result.candidates}
          selected={result.candidates.findIndex(({ fault }) => fault === selection.fault.value)}
          onSelect={({ fault }) => selectFault(fault)}
        />
      )}
      <Problems of={result?.warnings ?? []} />
    </>
  );
}
