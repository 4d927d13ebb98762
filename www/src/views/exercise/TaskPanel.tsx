// The task, the Check button and its feedback, above whichever view is open.
import { useEffect, useState } from "preact/hooks";
import type { Mark } from "@wasm";
import { Message, Problems } from "@/components/basics";
import { Copyable } from "@/components/Copyable";
import { saveFile } from "@/components/Download";
import { TextField } from "@/components/fields";
import { classes } from "@/components/format";
import { encodeLink } from "@/share/link";
import { type Snapshot, writeProject } from "@/share/snapshot";
import { isEmbedded, playgroundUrl } from "@/shell/mode";
import { openView, showView } from "@/shell/registry";
import { openExperiment, snapshot } from "@/shell/session";
import { opened } from "@/state/source";
import "./exercise.css";
import { givenName } from "./host";
import { Markdown } from "./Markdown";
import { SAFE_LINK, fileName } from "./outputs";
import { COURSE_PREFIX, exercise } from "./state";
import { Visiting } from "./Visiting";
import { answer, check, checking, isMarkOld, mark, presentVisit } from "./work";
import { settleAnswer, sheet, sheetProblems } from "./work";

function Feedback({ of: { score, summary, advice, problems } }: { of: Mark }) {
  const [tone, word] =
    score === 100
      ? ["good", "✓ Right"]
      : score === null
        ? ["undecided", "? Undecided"]
        : ["bad", score > 0 ? `Not yet: ${score} of 100` : "Not yet"];
  return (
    <div class={classes("mark", tone, isMarkOld.value && "old")}>
      <p>
        <b>{word}.</b> {problems.length === 0 && <Message of={summary} />}
        {isMarkOld.value && <span class="muted"> Your answer has changed since.</span>}
      </p>
      {advice.map((line) => (
        <p key={line}>
          <Message of={line} />
        </p>
      ))}
      <Problems of={problems} />
    </div>
  );
}

function HandIn() {
  const [work, name] = [snapshot.value, answer.name.value.trim()];
  if (!name) return <p class="callout">Type your name first, so that the mark is yours.</p>;
  const fragment = encodeLink(work);
  const link = fragment && playgroundUrl(fragment);
  const save = () => saveFile(fileName(`${name} ${exercise.title.value}`), writeProject(work));
  return (
    <div class="stack">
      {link && link.length <= SAFE_LINK && <Copyable label="link to hand in" text={link} />}
      <div class="toolbar">
        <button class="download" onClick={save}>
          File to hand in
        </button>
        <span class="muted">Send it where your course asks for it. This page uploads nothing.</span>
      </div>
    </div>
  );
}

function Preview({ from }: { from: Snapshot }) {
  return (
    <div class="toolbar callout">
      <span class="grow">This is what a student sees.</span>
      <button
        onClick={() => (isEmbedded ? openExperiment(from, { from: "blank" }) : history.back())}
      >
        Back to editing
      </button>
    </div>
  );
}

function Task() {
  const [isHandingIn, setHandingIn] = useState(false);
  const [visit, result] = [presentVisit.value, mark.value];
  const isOfCourse = exercise.id.value.startsWith(COURSE_PREFIX);
  const isBusy = checking.phase.value !== "idle";
  const asksName =
    !isOfCourse || isHandingIn || !!sheet.value?.is_personal || answer.name.value !== "";
  useEffect(() => {
    if (result?.counterexample.length) showView("answer");
  }, [result]);
  const openNext = async () => (await import("./course/open")).openAfter(exercise.id.value);
  const toggleHandIn = () => {
    settleAnswer();
    setHandingIn(!isHandingIn);
  };
  return (
    <div class="exercise-task" aria-busy={!sheet.value && sheetProblems.value.length === 0}>
      {visit && "from" in visit && <Preview from={visit.from} />}
      {visit && "handIn" in visit && <Visiting index={visit.handIn} />}
      <div class="wording" role="group" aria-label="The task" tabIndex={0}>
        <h2>{exercise.title.value}</h2>
        <Markdown of={exercise.task.value} />
        <p class="goal">{sheet.value?.goal}</p>
        <Problems of={sheetProblems.value} />
      </div>
      <div class="toolbar">
        <button
          class="primary"
          disabled={!sheet.value}
          aria-busy={isBusy}
          onClick={() => void check()}
        >
          Check
        </button>
        {isBusy && <button onClick={() => checking.stop()}>Stop</button>}
        {isOfCourse && !visit && result?.score === 100 && (
          <button onClick={() => void openNext()}>Next exercise</button>
        )}
        {givenName ? (
          <span class="muted grow">{givenName}</span>
        ) : (
          asksName && <TextField label="Your name" of={answer.name} />
        )}
        <button class="quiet" aria-expanded={isHandingIn} onClick={toggleHandIn}>
          Hand in
        </button>
      </div>
      {isHandingIn && <HandIn />}
      <div class="outcome" aria-live="polite">
        {result && <Feedback of={result} />}
        {sheet.value && <Problems of={checking.problems.value} />}
      </div>
    </div>
  );
}

export default function TaskPanel() {
  return openView.value?.alone ? null : <Task key={opened.value} />;
}
