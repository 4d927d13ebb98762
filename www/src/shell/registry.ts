import { computed } from "@preact/signals";
import { text } from "@/state/fields";
import { stored } from "@/state/stored";
import { allowed, restrictions } from "./allowed";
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

const { open } = stored("view", { open: text("schematic") });

export const openView = computed(() => nearest(open.value));

/** Whose button is the main one now. See `View.action`. */
export const mainAction = computed(() => {
  const action = openView.value?.action ?? "generate";
  return action === "generate" && !allowed.value.generate ? "own" : action;
});

/** Whether the picked fault's verdict must not be shown anywhere. */
export const hidesVerdict = computed(
  () => !allowed.value.verdicts || !!openView.value?.hidesVerdict,
);

export function showView(id: string) {
  open.value = id;
}
