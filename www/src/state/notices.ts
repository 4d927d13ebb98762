import { signal } from "@preact/signals";
import type { Problem } from "@wasm";

export interface Notice {
  tone: "info" | "error";
  message: string;
  action?: { label: string; run: () => void };
}

const SHOWN_MS = 8000;

export const notices = signal<Notice[]>([]);

export function dismiss(notice: Notice) {
  notices.value = notices.peek().filter((other) => other !== notice);
}

/** Shows a message under the header. An error stays until it is dismissed. */
export function notify(notice: Notice) {
  notices.value = [
    ...notices
      .peek()
      .filter(({ message }) => message !== notice.message)
      .slice(-2),
    notice,
  ];
  if (notice.tone === "info") setTimeout(dismiss, SHOWN_MS, notice);
}

/** Shows the first few of the engine's problems. */
export function notifyOf(problems: Problem[]) {
  for (const { severity, location, message, help } of problems.slice(0, 3)) {
    const text = `${location ? `${location.file}:${location.line}: ${message}` : message}${help ? `; ${help}` : ""}`;
    notify({
      tone: severity === "error" ? "error" : "info",
      message: `${severity === "error" ? "Error" : "Warning"}: ${text}`,
    });
  }
}
