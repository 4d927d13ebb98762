// Dropped files and the key of the main action, wherever on the page they arrive.
import { signal } from "@preact/signals";
import { mode } from "./mode";
import { openDrop } from "./open-files";
import { leadsWithGenerate } from "./registry";
import { generateAndShow } from "./RunBar";

export const isDragging = signal(false);

/**
 * Listens before the editor does, which would paste a dropped file and take Ctrl+Enter for itself.
 */
export function listenToWindow() {
  const onFiles = (type: "dragover" | "dragleave" | "drop") => {
    const listener = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      isDragging.value = type === "dragover" && !mode.readonly;
      if (type === "drop") void openDrop(event.dataTransfer);
    };
    addEventListener(type, listener, { capture: true });
  };
  (["dragover", "dragleave", "drop"] as const).forEach(onFiles);
  const onKey = (event: KeyboardEvent) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    if (leadsWithGenerate.value && !document.querySelector(".task-panel .primary"))
      void generateAndShow();
    else
      document.querySelector<HTMLElement>(":is(.task-panel, .pane-view) button.primary")?.click();
  };
  addEventListener("keydown", onKey, { capture: true });
}
