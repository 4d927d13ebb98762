import type { Equivalence } from "@wasm";
import { Empty, Message, Problems, VerdictBadge } from "@/components/basics";
import { Download } from "@/components/Download";
import { CheckField, SelectField, TextField } from "@/components/fields";
import { plural } from "@/components/format";
import { useDrop } from "@/shell/drop-target";
import { pickFiles } from "@/shell/read-files";
import { unpack } from "@/shell/unpack";
import { notify } from "@/state/notices";
import { Difference } from "./Difference";
import { compare, isCurrent, isPreparing, keepCopy, openOther, own, task, tops } from "./state";
import "./equivalence.css";

async function pick() {
  const { files } = await unpack(await pickFiles(true));
  if (files.length > 0 && !(await openOther(files)))
    notify({ tone: "info", message: "There is no design among these files." });
}

/** The engine's first and second design, as this view calls them. */
function named(text: string): string {
  const [first, second] = own.reference.value === "open" ? ["open", "other"] : ["other", "open"];
  return text
    .replace(/\b([Tt]he) first(?! (row|value))( design)?/g, `$1 ${first} design`)
    .replace(/\b([Tt]he) second( design)?/g, `$1 ${second} design`);
}

function Choices() {
  return (
    <details class="choices">
      <summary>More choices</summary>
      <div class="toolbar">
        <SelectField
          label="Reference"
          hint="Where the reference leaves an output undefined, any value will do"
          of={own.reference}
          options={{ open: "The open design", other: "The other design" }}
        />
        <SelectField
          label="Compare from"
          of={own.from}
          options={{ auto: "A reset, if needed", initial: "The first row", reset: "A reset" }}
        />
        <SelectField
          label="At power-up"
          of={own.powerUp}
          options={{ declared: "As declared", zero: "As declared, else 0", unknown: "Unknown" }}
        />
        <SelectField
          label="Work"
          of={own.effort}
          options={{ fast: "Little", normal: "Normal", high: "Much" }}
        />
      </div>
      <div class="toolbar">
        <TextField label="Reset" of={own.reset} placeholder="found by itself, or rst_n=0" />
        <TextField label="Hold inputs" of={own.set} placeholder="none, or test_mode=0" />
        <TextField label="Only these outputs" of={own.observe} placeholder="all" />
      </div>
      <div class="toolbar">
        <CheckField label="Match pins by position" of={own.byPosition} />
        <CheckField label="Also rows that stop a simulator" of={own.allowIllegal} />
      </div>
    </details>
  );
}

function Result({ result }: { result: Equivalence }) {
  const { verdict, summary, notes, difference, warnings } = result;
  return (
    <>
      <p class="compared" aria-live="polite">
        {verdict === "equal" && <VerdictBadge verdict="detected">Equal</VerdictBadge>}
        {verdict === "different" && <span class="badge different">≠ Different</span>}
        {verdict === "undecided" && <VerdictBadge verdict="undecided">Undecided</VerdictBadge>}{" "}
        <Message of={named(summary)} />{" "}
        {difference &&
          difference.row > 1 &&
          (difference.is_shortest
            ? `No fewer than ${plural(difference.row, "row")} show it.`
            : "Fewer rows may show it too.")}
      </p>
      {notes.map((note) => (
        <p key={note} class="muted">
          <Message of={named(note)} />
        </p>
      ))}
      {difference && (
        <>
          <Difference
            waves={difference.waves}
            names={own.reference.value === "open" ? ["open", "other"] : ["other", "open"]}
          />
          <div class="toolbar">
            <Download suffix="_difference.pat" content={() => difference.table}>
              Patterns
            </Download>
            <Download suffix="_tb.vhd" content={() => difference.testbench ?? ""}>
              {named("Testbench that the second fails")}
            </Download>
          </div>
        </>
      )}
      {warnings.length > 0 && (
        <details>
          <summary>{plural(warnings.length, "warning")}</summary>
          <Problems of={warnings} />
        </details>
      )}
    </>
  );
}

export default function Compare() {
  const files = own.files.value;
  useDrop((dropped) => files.length === 0 && openOther(dropped));
  if (files.length === 0)
    return (
      <Empty>
        <p>Open or drop the other design: VHDL or a netlist, with ports of the same names.</p>
        <button class="primary" onClick={() => void pick()}>
          Open the other design…
        </button>
        <p>Or check that an edit changes nothing: keep a copy first, then edit.</p>
        <button onClick={keepCopy}>Keep a copy of this design</button>
      </Empty>
    );
  const [result, isRunning] = [task.result.value, task.phase.value !== "idle"];
  const problems = task.problems.value.map((it) => ({ ...it, message: named(it.message) }));
  return (
    <>
      <div class="toolbar">
        <button
          class="primary"
          aria-busy={isRunning || isPreparing.value}
          onClick={() => void compare()}
        >
          Compare
        </button>
        {isRunning && <button onClick={() => task.stop()}>Stop</button>}
        <span class="grow clip">
          with <span class="mono">{files.map(({ name }) => name).join(", ")}</span>
        </span>
        {tops.value.length > 1 && (
          <SelectField
            label="Its top"
            of={own.top}
            options={{
              "": "Found by itself",
              ...Object.fromEntries(tops.value.map((it) => [it, it])),
            }}
          />
        )}
        <button onClick={() => void pick()}>Open another…</button>
        <button onClick={keepCopy}>Keep a copy of this design</button>
      </div>
      <Choices />
      {isRunning && <p class="muted">{task.progress.value?.stage ?? "Comparing"}…</p>}
      {isCurrent.value && <Problems of={problems} />}
      {result && isCurrent.value && <Result result={result} />}
      {result && !isCurrent.value && (
        <p class="muted">Something has changed since the last comparison. Press Compare.</p>
      )}
    </>
  );
}
