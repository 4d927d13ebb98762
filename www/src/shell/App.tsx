import { signal } from "@preact/signals";
import { classes } from "@/components/format";
import { allowed } from "./allowed";
import { dialog } from "./Dialog";
import { FaultPanel } from "./FaultPanel";
import { Header } from "./Header";
import { Lazy } from "./Lazy";
import { isEmbedded, mode } from "./mode";
import { Notices } from "./Notices";
import { openDrop } from "./open-files";
import { mainAction, openView, plugins } from "./registry";
import { RunBar, generateAndShow } from "./RunBar";
import { SourcePanel } from "./SourcePanel";
import { Subjects } from "./Subjects";
import { ViewPanel } from "./ViewPanel";
import Share from "./dialogs/Share";

// Share is not fetched late, since a browser lets a page copy only right after a click.
const share = Promise.resolve({ default: Share });
const DIALOGS = {
  share: () => share,
  gallery: () => import("./dialogs/Gallery"),
  drafts: () => import("./dialogs/Drafts"),
  files: () => import("./dialogs/Files"),
  help: () => import("./dialogs/Help"),
  licences: () => import("./dialogs/Licences"),
};

const isDragging = signal(false);
/** The source panel's share of the width, in percent. */
const split = signal(36);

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
    if (mainAction.value === "generate") void generateAndShow();
    else document.querySelector<HTMLElement>(":is(.task-panel, .view) button.primary")?.click();
  };
  addEventListener("keydown", onKey, { capture: true });
}

function Splitter() {
  const moveTo = (share: number) => (split.value = Math.round(Math.max(18, Math.min(65, share))));
  return (
    <div
      class="splitter"
      role="separator"
      aria-label="Width of the source"
      aria-orientation="vertical"
      aria-valuenow={split.value}
      tabIndex={0}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={(event) => event.buttons === 1 && moveTo((100 * event.clientX) / innerWidth)}
      onKeyDown={({ key }) =>
        moveTo(split.value + (key === "ArrowLeft" ? -2 : key === "ArrowRight" ? 2 : 0))
      }
    />
  );
}

function Bench() {
  const hasViews = mode.panels.includes("views");
  const hasFaults =
    mode.panels.includes("faults") &&
    allowed.value.faultList &&
    !(hasViews && openView.value?.wide);
  return (
    <div class="bench">
      {plugins.map(
        ({ panel }) =>
          panel?.shown() && (
            <section key={panel.title} class="stack task-panel" aria-label={panel.title}>
              <Lazy load={panel.load} />
            </section>
          ),
      )}
      <RunBar />
      <div class="panels">
        {hasFaults && <FaultPanel />}
        {hasViews && <ViewPanel />}
      </div>
    </div>
  );
}

export function App() {
  const hasSource =
    mode.panels.includes("source") && allowed.value.source && !openView.value?.alone;
  const isSplit = hasSource && mode.panels.length > 1;
  return (
    <div class={classes("app", isEmbedded && "embedded", isDragging.value && "dragging")}>
      <Header />
      {mode.panels.includes("views") && <Subjects />}
      <main class={isSplit ? "split" : ""} style={{ "--split": `${split.value}%` }}>
        {hasSource && <SourcePanel />}
        {isSplit && <Splitter />}
        <Bench />
      </main>
      <Notices />
      {dialog.value && (
        <div class="dialog-host">
          <Lazy key={dialog.value} load={DIALOGS[dialog.value]} />
        </div>
      )}
    </div>
  );
}
