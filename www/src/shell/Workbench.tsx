// The panes in their places: side by side, or in a narrow window stacked with the view first.
import { classes } from "@/components/format";
import { allowed } from "./allowed";
import { FaultPanel } from "./FaultPanel";
import { Guide } from "./Guide";
import { type PaneId, isNarrow, layout, stateOf } from "./layout";
import { Lazy } from "./Lazy";
import { mode } from "./mode";
import { Pane, Splitter } from "./Pane";
import { besideView, openView, plugins } from "./registry";
import { RunBar } from "./RunBar";
import { SourcePanel } from "./SourcePanel";
import { ViewPanel } from "./ViewPanel";

const RAIL = "30px";

const isOpen = (pane: PaneId) => stateOf(pane) === "open";
const isThere = (pane: PaneId) => stateOf(pane) !== "absent";

function TaskPanels() {
  return plugins.map(
    ({ panel }) =>
      panel?.shown() && (
        <section key={panel.title} class="stack task-panel" aria-label={panel.title} tabIndex={0}>
          <Lazy load={panel.load} />
        </section>
      ),
  );
}

/** In a stack, what a tap on a fault changes is out of sight above. */
function returnToView({ target }: MouseEvent) {
  if (isNarrow.value && (target as Element).closest('[role="option"]'))
    document.querySelector(".pane-view")?.scrollIntoView({ block: "nearest" });
}

/** The grid's columns for the fault list and the views, with the splitters between them. */
function columns(splitsFaults: boolean, splitsViews: boolean): string {
  const rest = (share: number) => `minmax(0, ${share}fr)`;
  const track = (pane: PaneId, open: string) => isThere(pane) && (isOpen(pane) ? open : RAIL);
  const [faults, view] = [layout.faultsWidth.value, layout.viewWidth.value];
  return classes(
    track(
      "faults",
      isOpen("view") || isOpen("beside") ? `clamp(190px, ${faults}vw, 60%)` : rest(1),
    ),
    splitsFaults && "1px",
    track("view", rest(view)),
    splitsViews && "1px",
    track("beside", rest(100 - view)),
    !isOpen("faults") && !isOpen("view") && !isOpen("beside") && rest(1),
  );
}

function Bench() {
  const [first, second] = [openView.value, besideView.value];
  const hasViews = mode.panels.includes("views");
  const hasGuide = mode.panels.includes("source") && (isNarrow.value || !isOpen("source"));
  const run = <RunBar key="run" />;
  const faults = isThere("faults") && (
    <Pane key="faults" id="faults" title="Faults" onClick={returnToView}>
      <FaultPanel />
    </Pane>
  );
  const view = hasViews && first && (
    <Pane key="view" id="view" title={first.title}>
      <ViewPanel view={first} />
    </Pane>
  );
  const beside = hasViews && second && (
    <Pane key="beside" id="beside" title={second.title}>
      <ViewPanel view={second} isSecond />
    </Pane>
  );
  const afterFaults = isOpen("faults") && (isOpen("view") || isOpen("beside")) && (
    <Splitter key="after faults" after="faults" share={layout.faultsWidth} />
  );
  const afterView = isOpen("view") && isOpen("beside") && (
    <Splitter key="after view" after="view" share={layout.viewWidth} />
  );
  return (
    <div class="bench" style={{ "--columns": columns(!!afterFaults, !!afterView) }}>
      <div class="above">
        {hasGuide && <Guide isFolded />}
        <TaskPanels />
      </div>
      {isNarrow.value
        ? [view, beside, run, faults]
        : [run, faults, afterFaults, view, afterView, beside]}
    </div>
  );
}

export function Workbench() {
  const hasPanes = (["faults", "view", "beside"] as const).some(isThere);
  const isSplit = !isNarrow.value && isThere("source") && hasPanes;
  const source = mode.panels.includes("source") && allowed.value.source && (
    <Pane key="source" id="source" title="Source">
      {!isNarrow.value && isOpen("source") && <Guide />}
      <SourcePanel />
    </Pane>
  );
  const splitter = isSplit && isOpen("source") && (
    <Splitter key="splitter" after="source" share={layout.sourceWidth} />
  );
  const bench = <Bench key="bench" />;
  return (
    <main
      class={classes(isSplit && "split", !hasPanes && "source-only")}
      style={{ "--source": splitter ? `${layout.sourceWidth.value}% 1px` : RAIL }}
    >
      {isNarrow.value && hasPanes ? [bench, source] : [source, splitter, bench]}
    </main>
  );
}
