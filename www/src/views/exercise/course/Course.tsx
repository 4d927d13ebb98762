import { useState } from "preact/hooks";
import { classes } from "@/components/format";
import { showView } from "@/shell/registry";
import "../exercise.css";
import { exercise } from "../state";
import { COURSE, type Lesson } from "./lessons";
import { openLesson } from "./open";
import { forgetProgress, progressOf } from "./progress";

export default function Course() {
  const [isOpening, setOpening] = useState(false);
  const scores = COURSE.map(({ id }) => progressOf(id)?.score);
  const next = COURSE.find((_, at) => scores[at] !== 100);
  const isBegun = scores.some((score) => score !== undefined);
  const open = (lesson: Lesson) => {
    if (lesson.id === exercise.id.value) {
      showView("answer");
      return;
    }
    setOpening(true);
    void openLesson(lesson).then(() => setOpening(false));
  };
  const forget = () => {
    if (confirm("Forget your scores and answers in this course?"))
      forgetProgress(COURSE.map(({ id }) => id));
  };
  return (
    <>
      <div class="toolbar" aria-busy={isOpening}>
        {next && (
          <button class="primary" onClick={() => open(next)}>
            {isBegun ? "Continue the course" : "Start the course"}
          </button>
        )}
        <span class="grow">
          {scores.filter((score) => score === 100).length} of {COURSE.length} done
        </span>
        {isBegun && (
          <button class="quiet" onClick={forget}>
            Forget my progress
          </button>
        )}
      </div>
      <ol class="course">
        {COURSE.map((lesson, at) => (
          <li key={lesson.id}>
            <button onClick={() => open(lesson)}>
              <b>
                {at + 1}. {lesson.title}
              </b>
              <span class="muted">{lesson.summary}</span>
              {scores[at] !== undefined && (
                <span class={classes("badge", scores[at] === 100 && "good")}>
                  {scores[at] === 100 ? "✓ done" : `${scores[at]} of 100 so far`}
                </span>
              )}
            </button>
          </li>
        ))}
      </ol>
    </>
  );
}
