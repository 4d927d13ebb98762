// Which panes are in sight, and how wide. It travels in links, so the defaults are part of their
// format.
import { batch, computed, effect, signal } from "@preact/signals";
import { integer, oneOf, optional } from "@/state/fields";
import { revealed } from "@/state/selection";
import { stored } from "@/state/stored";
import { allowed } from "./allowed";
import { mode } from "./mode";
import { openViews, viewRequests } from "./registry";

export type PaneId = "source" | "faults" | "view" | "beside";

/** Left on `auto`, a pane is open unless the room is needed. */
const fold = () => oneOf("auto", "open", "collapsed");

export const layout = stored("layout", {
  source: fold(),
  faults: fold(),
  view: fold(),
  maximised: optional(oneOf("source", "faults", "view", "beside")),
  /** In percent of the window. */
  sourceWidth: integer(36, 15, 75),
  faultsWidth: integer(16, 10, 50),
  /** In percent of the room of both views. */
  viewWidth: integer(50, 20, 80),
});

function matches(query: string) {
  const media = matchMedia(query);
  const state = signal(media.matches);
  media.addEventListener("change", () => (state.value = media.matches));
  return state;
}

/** The panes are then stacked, with the view first. */
export const isNarrow = matches("(width < 860px)");
const hasRoomForAll = matches("(width >= 1700px)");

function exists(pane: PaneId): boolean {
  const isWanted = (unless: "wide" | "alone") =>
    openViews.value.length === 0 || openViews.value.some((view) => !view[unless] && !view.alone);
  switch (pane) {
    case "source":
      return mode.panels.includes("source") && allowed.value.source && isWanted("alone");
    case "faults":
      return mode.panels.includes("faults") && allowed.value.faultList && isWanted("wide");
    case "view":
      return openViews.value.length > 0;
    case "beside":
      return openViews.value.length > 1;
  }
}

export const maximised = computed(() => {
  const pane = layout.maximised.value;
  return pane && exists(pane) ? pane : null;
});

export function stateOf(pane: PaneId): "open" | "collapsed" | "absent" {
  if (!exists(pane)) return "absent";
  if (maximised.value) return maximised.value === pane ? "open" : "absent";
  if (pane === "beside") return "open";
  const chosen = layout[pane].value;
  if (chosen !== "auto") return chosen;
  const givesWay = pane === "source" && exists("beside") && !hasRoomForAll.value && !isNarrow.value;
  return givesWay ? "collapsed" : "open";
}

export function collapse(pane: Exclude<PaneId, "beside">) {
  layout[pane].value = "collapsed";
}

/** Brings a pane into sight, from wherever it has been put. */
export function expand(pane: PaneId) {
  batch(() => {
    if (maximised.value !== pane) layout.maximised.value = null;
    if (pane === "beside" || stateOf(pane) !== "collapsed") return;
    layout[pane].value = "auto";
    if (stateOf(pane) === "collapsed") layout[pane].value = "open";
  });
}

viewRequests.add(expand);

// A click on a file and line asks for the source itself. A mere selection does not.
effect(() => {
  if (revealed.value?.column) queueMicrotask(() => expand("source"));
});
