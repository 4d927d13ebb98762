// The class table.
import { signal } from "@preact/signals";
import type { Marked, Marks } from "@wasm";
import { Message, Problems } from "@/components/basics";
import { saveFile } from "@/components/Download";
import { TextArea } from "@/components/fields";
import { plural } from "@/components/format";
import { problemsOf } from "@/engine/refused";
import { useDrop } from "@/shell/drop-target";
import { pickFiles, pickFolder } from "@/shell/read-files";
import { snapshot } from "@/shell/session";
import { unpack } from "@/shell/unpack";
import { notifyOf } from "@/state/notices";
import { opened } from "@/state/source";
import { COURSE } from "./course/lessons";
import { makeLesson } from "./course/open";
import "./exercise.css";
import * as marking from "./marking";
import { fileName } from "./outputs";
import { isExerciseOpen, visit } from "./state";

const TONES = {
  right: "good",
  wrong: "bad",
  undecided: "undecided",
  altered: "undecided",
  foreign: "",
  unreadable: "",
};

const ORDERS = {
  Name: (a: Marked, b: Marked) => a.name.localeCompare(b.name, undefined, { numeric: true }),
  Score: (a: Marked, b: Marked) => (a.score ?? -1) - (b.score ?? -1),
  Status: (a: Marked, b: Marked) => a.status.localeCompare(b.status),
};

const order = signal<keyof typeof ORDERS>("Name");
const pasted = signal("");
const isPasting = signal(false);

async function takeLesson(id: string) {
  const lesson = COURSE.find((lesson) => lesson.id === id);
  try {
    if (lesson) marking.setOwnCopy(await makeLesson(lesson));
  } catch (thrown) {
    notifyOf(problemsOf(thrown));
  }
}

function OwnCopy() {
  const copy = marking.ownCopy.value;
  const open = async () => {
    const [file] = await pickFiles(false);
    if (file) marking.setOwnCopy(await marking.readHandIn(file));
  };
  const isHandIn = visit.value?.opened === opened.value && "handIn" in visit.value;
  return (
    <div class="toolbar">
      <h3>1. Your exercise</h3>
      {copy ? (
        <>
          <span>{marking.marks.value?.title ?? copy.name}</span>
          <button class="quiet" onClick={() => marking.setOwnCopy(null)}>
            Use another
          </button>
        </>
      ) : (
        <>
          <button onClick={() => void open()}>Open its file…</button>
          {isExerciseOpen.value && !isHandIn && (
            <button onClick={() => marking.setOwnCopy(snapshot.peek())}>Use the open one</button>
          )}
          <select
            aria-label="An exercise of the course"
            onChange={({ currentTarget }) => void takeLesson(currentTarget.value)}
          >
            <option value="">From the course…</option>
            {COURSE.map(({ id, title }, at) => (
              <option key={id} value={id}>
                {at + 1}. {title}
              </option>
            ))}
          </select>
          <label class="field grow">
            <span>Or paste its link</span>
            <input
              type="text"
              class="mono"
              onChange={({ currentTarget: { value } }) => {
                if (value.trim()) marking.setOwnCopy({ name: "the link", text: value });
              }}
            />
          </label>
        </>
      )}
    </div>
  );
}

function HandIns() {
  const count = marking.handIns.value.length;
  const addLinks = () => {
    marking.addHandIns([{ name: "pasted links", text: pasted.value }]);
    [pasted.value, isPasting.value] = ["", false];
  };
  return (
    <>
      <div class="toolbar">
        <h3>2. The hand-ins</h3>
        <button onClick={() => void pickFiles(true).then(unpack).then(marking.takeUnpacked)}>
          Open files or a zip…
        </button>
        <button onClick={() => void pickFolder().then(unpack).then(marking.takeUnpacked)}>
          Open a folder…
        </button>
        <button
          aria-expanded={isPasting.value}
          onClick={() => (isPasting.value = !isPasting.value)}
        >
          Paste links
        </button>
        <span class="muted">{count > 0 ? plural(count, "file") : "Or drop them here."}</span>
        {count > 0 && (
          <button class="quiet" onClick={marking.clearHandIns}>
            Clear
          </button>
        )}
      </div>
      {isPasting.value && (
        <>
          <TextArea label="Links, one on each line" of={pasted} rows={5} />
          <div class="toolbar">
            <button class="primary" disabled={!pasted.value.trim()} onClick={addLinks}>
              Mark these links
            </button>
          </div>
        </>
      )}
    </>
  );
}

function ClassTable({ of: { title, rows, csv, stopped } }: { of: Marks }) {
  const sorted = rows
    .map((row, index) => ({ ...row, index }))
    .sort((a, b) => ORDERS[order.value](a, b) || ORDERS.Name(a, b));
  const tally = Object.keys(TONES).flatMap((status) => {
    const count = rows.filter((row) => row.status === status).length;
    return count > 0 ? [`${count} ${status}`] : [];
  });
  return (
    <>
      <div class="toolbar">
        <p class="grow" aria-live="polite">
          <b>{plural(rows.length, "hand-in")}:</b> {tally.join(", ")}.
          {stopped && " Marking was stopped before its end."}
        </p>
        <button class="download" onClick={() => saveFile(fileName(`${title} marks`, ".csv"), csv)}>
          CSV
        </button>
      </div>
      <div
        class="table frame shrink class-table"
        role="group"
        aria-label="Class table"
        tabIndex={0}
      >
        <table>
          <thead>
            <tr>
              {(Object.keys(ORDERS) as (keyof typeof ORDERS)[]).map((name) => (
                <th
                  key={name}
                  scope="col"
                  aria-sort={order.value === name ? "ascending" : undefined}
                >
                  <button class="link" onClick={() => (order.value = name)}>
                    {name}
                  </button>
                </th>
              ))}
              <th scope="col" class="wraps">
                What is right or wrong
              </th>
              <th scope="col">From</th>
            </tr>
          </thead>
          <tbody>
            {sorted.map(({ name, score, status, remark, hand_in, index }) => (
              <tr key={index}>
                <td>
                  {status === "unreadable" ? (
                    name
                  ) : (
                    <button class="link" onClick={() => marking.openHandIn(index)}>
                      {name}
                    </button>
                  )}
                </td>
                <td class="number">{score}</td>
                <td>
                  <span class={`badge ${TONES[status]}`}>{status}</span>
                </td>
                <td class="wraps">
                  <Message of={remark} />
                </td>
                <td class="muted" title={hand_in}>
                  {hand_in}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

export default function Mark() {
  const [marks, progress] = [marking.marks.value, marking.progress.value];
  useDrop(marking.takeDrop);
  return (
    <>
      <OwnCopy />
      <HandIns />
      <Problems of={marking.refusal.value} />
      {!marking.ownCopy.value && marking.handIns.value.length > 0 && (
        <p class="callout">Now give your own copy of the exercise, and the hand-ins are marked.</p>
      )}
      {progress && (
        <div class="toolbar" aria-busy="true">
          <span>Marking…</span>
          <progress aria-label="Marking" value={progress.done} max={progress.total || 1} />
          <button onClick={marking.stopMarking}>Stop</button>
        </div>
      )}
      {marks && <ClassTable of={marks} />}
    </>
  );
}
