import { computed } from "@preact/signals";
import { text } from "@/state/fields";
import { stored } from "@/state/stored";
import type { Plugin } from "./plugin";

export const plugins = Object.values(
  import.meta.glob<Plugin>("../views/*/plugin.ts", { eager: true, import: "default" }),
);

const allViews = plugins.flatMap((plugin) => plugin.views).sort((a, b) => a.order - b.order);

export const shownViews = computed(() => allViews.filter((view) => view.shown?.() ?? true));

const { open } = stored("view", { open: text("schematic") });

/** The view asked for or, if it has no tab now, the first of its group. */
export const openView = computed(() => {
  const group = allViews.find(({ id }) => id === open.value)?.group ?? "fault";
  const views = shownViews.value;
  return views.find(({ id }) => id === open.value) ?? views.find((view) => view.group === group);
});

export function showView(id: string) {
  open.value = id;
}
