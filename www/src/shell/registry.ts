import { batch, computed } from "@preact/signals";
import { optional, text } from "@/state/fields";
import { stored } from "@/state/stored";
import { allowed, restrictions } from "./allowed";
import { mode } from "./mode";
import { GROUPS, type Plugin, type View } from "./plugin";

export const plugins = Object.values(
  import.meta.glob<Plugin>("../views/*/plugin.ts", { eager: true, import: "default" }),
);

restrictions.value = plugins.flatMap(({ restricts }) => restricts ?? []);

const place = ({ group }: View) => Object.keys(GROUPS).indexOf(group);
export const allViews = plugins
  .flatMap((plugin) => plugin.views)
  .sort((a, b) => place(a) - place(b) || a.order - b.order);

export const isOfFault = (view: View | undefined) => view?.ofFault ?? view?.group === "fault";

export const shownViews = computed(() =>
  (
    allowed.value.views?.flatMap((id) => allViews.find((view) => view.id === id) ?? []) ?? allViews
  ).filter((view) => view.shown?.() ?? true),
);

/** The subjects that have views now. */
export const subjects = computed(() =>
  Object.entries(GROUPS)
    .map(([id, title]) => ({
      id,
      title,
      views: shownViews.value.filter(({ group }) => group === id),
    }))
    .filter(({ views }) => views.length > 0),
);

/** The view with this id or, if it has no tab now, the first of its subject or of all. */
function nearest(id: string): View | undefined {
  const group = allowed.value.views
    ? null
    : (allViews.find((view) => view.id === id)?.group ?? "fault");
  const views = shownViews.value;
  return (
    views.find((view) => view.id === id) ?? views.find((view) => view.group === group) ?? views[0]
  );
}

const { open, beside } = stored("view", { open: text("schematic"), beside: optional(text()) });

export const openView = computed(() => nearest(open.value));

/** The second view, if two stand side by side. */
export const besideView = computed(() => {
  if (beside.value === null || !allViews.some(({ id }) => id === beside.value)) return undefined;
  const view = nearest(beside.value);
  return view === openView.value ? undefined : view;
});

export const openViews = computed(() =>
  mode.panels.includes("views") ? [openView.value, besideView.value].filter((view) => !!view) : [],
);

/** What the open views need of the bar above them. See `View.action`. */
export const mainAction = computed(() => {
  const actions = openViews.value.map(({ action }) => action ?? "generate");
  if (actions.length > 0 && actions.every((action) => action === "apart")) return "apart";
  const generates = actions.length === 0 || actions.includes("generate");
  return generates && allowed.value.generate ? "generate" : "own";
});

/** Whether Generate tests is the main button. Of two views, the first decides. */
export const leadsWithGenerate = computed(
  () =>
    mainAction.value === "generate" && (openViews.value[0]?.action ?? "generate") === "generate",
);

/** Whether the picked fault's verdict must not be shown anywhere. */
export const hidesVerdict = computed(
  () => !allowed.value.verdicts || openViews.value.some((view) => view.hidesVerdict),
);

/** Those who are told which pane a view has been asked for in. */
export const viewRequests = new Set<(pane: "view" | "beside") => void>();

/** Brings a view into sight. If it is the second one, it stays there. */
export function showView(id: string) {
  const isSecond = besideView.peek()?.id === id;
  if (!isSecond) open.value = id;
  for (const listener of viewRequests) listener(isSecond ? "beside" : "view");
}

/** Puts a view into a pane. If the other pane has it, the two change places. */
export function chooseView(id: string, pane: "view" | "beside" = "view") {
  const [first, second] = [openView.peek()?.id, besideView.peek()?.id];
  batch(() => {
    if (pane === "view" && id === second) beside.value = first ?? null;
    if (pane === "beside" && id === first && second) open.value = second;
    (pane === "view" ? open : beside).value = id;
    for (const listener of viewRequests) listener(pane);
  });
}

/** Opens a second view: the next of the first one's subject, or else any other. */
export function openBeside() {
  const [views, first] = [shownViews.peek(), openView.peek()];
  const others = [...views.slice(views.findIndex((view) => view === first) + 1), ...views].filter(
    (view) => view !== first,
  );
  const second =
    others.find(({ group }) => group === first?.group) ?? others.find(isOfFault) ?? others[0];
  if (second) chooseView(second.id, "beside");
}

export function closeBeside() {
  beside.value = null;
}
