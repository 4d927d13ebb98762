// Runs in a SCORM 1.2 package, between the course's run-time and the exercise in its frame. It is
// shipped as it stands.

/**
 * @typedef {object} RunTime
 * @property {(nothing: "") => unknown} LMSInitialize
 * @property {(nothing: "") => unknown} LMSCommit
 * @property {(nothing: "") => unknown} LMSFinish
 * @property {(name: string) => string} LMSGetValue
 * @property {(name: string, value: string) => unknown} LMSSetValue
 */

/** The most that a run-time must keep between sessions. */
const MOST_SUSPENDED = 4096;

/**
 * The standard puts the run-time into a window above this one, or above the one that opened it.
 * @param {(Window & { API?: RunTime }) | null} start
 * @returns {RunTime | undefined}
 */
function findRunTime(start) {
  for (let at = start; at; at = at.parent === at ? null : at.parent) {
    try {
      if (at.API) return at.API;
    } catch {
      // A window of another origin cannot be asked.
    }
  }
  return undefined;
}

/** @param {string} message */
function warn(message) {
  Object.assign(document.querySelector("p") ?? {}, { textContent: message, hidden: !message });
}

/** Run-times answer with the text "true", and some with the value. @param {unknown} answer */
const isDone = (answer) => String(answer) === "true";

/** @param {number} milliseconds */
function timeSpan(milliseconds) {
  const seconds = Math.round(milliseconds / 1000);
  const parts = [Math.min(9999, seconds / 3600), (seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

/**
 * Keeps the best score, and the last answer if it fits.
 * @param {RunTime} course
 * @param {number} score
 * @param {unknown} answer
 */
function record(course, score, answer) {
  const best = Math.max(score, Number(course.LMSGetValue("cmi.core.score.raw")) || 0);
  const fits = typeof answer === "string" && answer.length <= MOST_SUSPENDED;
  const answers = [
    course.LMSSetValue("cmi.core.score.min", "0"),
    course.LMSSetValue("cmi.core.score.max", "100"),
    course.LMSSetValue("cmi.core.score.raw", String(best)),
    course.LMSSetValue("cmi.core.lesson_status", best === 100 ? "passed" : "failed"),
    course.LMSSetValue("cmi.suspend_data", fits ? answer : ""),
    course.LMSCommit(""),
  ];
  warn(answers.every(isDone) ? "" : "The course did not take your score. Check again, or hand in.");
}

/**
 * Gives what the exercise should know of the student.
 * @param {RunTime} course
 * @param {HTMLIFrameElement} frame
 */
function attend(course, frame) {
  const start = Date.now();
  let isOpen = true;
  if (course.LMSGetValue("cmi.core.lesson_status") === "not attempted")
    course.LMSSetValue("cmi.core.lesson_status", "incomplete");
  course.LMSSetValue("cmi.core.exit", "suspend");
  /** @param {MessageEvent<{ type?: unknown, score?: unknown, answer?: unknown } | null>} event */
  const onMessage = ({ source, data }) => {
    const isScore = source === frame.contentWindow && data?.type === "faultlab-score";
    if (isOpen && isScore && typeof data.score === "number")
      record(course, data.score, data.answer);
  };
  addEventListener("message", onMessage);
  addEventListener("pagehide", () => {
    if (!isOpen) return;
    isOpen = false;
    course.LMSSetValue("cmi.core.session_time", timeSpan(Date.now() - start));
    course.LMSFinish("");
  });
  return new URLSearchParams({
    student: course.LMSGetValue("cmi.core.student_name"),
    answer: course.LMSGetValue("cmi.suspend_data"),
  });
}

function launch() {
  const frame = document.querySelector("iframe");
  if (!frame) return;
  /** @type {unknown} */
  const opener = window.opener;
  const course = findRunTime(window) ?? findRunTime(/** @type {Window | null} */ (opener));
  const student = course && isDone(course.LMSInitialize("")) ? attend(course, frame) : null;
  if (!student) warn("This exercise has no connection to a course, so its score is not recorded.");
  frame.src = `standalone.html?embed&${student?.toString() ?? ""}#${frame.dataset.exercise ?? ""}`;
}

launch();
