import { signal } from "@preact/signals";
import type { Problem } from "@wasm";

export interface Action {
  label: string;
  run: () => void;
  /** What it acts on, by which a notice that has lost its point is found. */
  subject?: object;
}

export interface Notice {
  tone: "info" | "error";
  message: string;
  action?: Action;
  /** A list to unfold, such as what became of each file. */
  details?: { name: string; text: string }[];
  /** Whether it waits to be dismissed, as an error always does. */
  stays?: boolean;
}

const SHOWN_MS = 8000;
/** Long enough to see what has happened, and to reach the button by keyboard. */
const OFFERED_MS = 30_000;

export const notices = signal<Notice[]>([]);

export function dismiss(notice: Notice) {
  notices.value = notices.peek().filter((other) => other !== notice);
}

/** Shows a message over the page. */
export function notify(notice: Notice) {
  const isRepeated = ({ message, action }: Notice) =>
    message === notice.message || (!!action?.subject && action.subject === notice.action?.subject);
  notices.value = [
    ...notices
      .peek()
      .filter((other) => !isRepeated(other))
      .slice(-2),
    notice,
  ];
  if (notice.tone === "info" && !notice.stays)
    setTimeout(dismiss, (notice.action ?? notice.details) ? OFFERED_MS : SHOWN_MS, notice);
}

/** Offers and reports speak of the experiment in which they were made. */
export function withdrawOffers() {
  notices.value = notices.peek().filter(({ action, details }) => !action && !details);
}

/** A problem of the engine's as one line. */
export const lineOf = ({ location, message, help }: Problem) =>
  `${location ? `${location.file}:${location.line}: ${message}` : message}${help ? `; ${help}` : ""}`;

/** Shows the first few of the engine's problems. */
export function notifyOf(problems: Problem[]) {
  for (const problem of problems.slice(0, 3)) {
    const isError = problem.severity === "error";
    notify({
      tone: isError ? "error" : "info",
      message: `${isError ? "Error" : "Warning"}: ${lineOf(problem)}`,
    });
  }
}
