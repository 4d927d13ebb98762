import { useState } from "preact/hooks";
import { allowed } from "./allowed";
import { openView, chooseView, subjects } from "./registry";
import { dialog } from "./Dialog";
import { Tabs } from "./Tabs";

/** The subjects of a course on testing. Each opens on the view that it was left on. */
export function Subjects() {
  const [lastOf] = useState<Partial<Record<string, string>>>({});
  const view = openView.value;
  if (!view || allowed.value.views) return null;
  lastOf[view.group] = view.id;
  const enter = (group: string) => {
    const views = subjects.value.find(({ id }) => id === group)?.views ?? [];
    chooseView((views.find(({ id }) => id === lastOf[group]) ?? views[0] ?? view).id);
  };
  const tabs = subjects.value.map(({ id, title, views }) => ({
    id,
    title,
    hint: views.map((one) => one.title).join(" · "),
  }));
  return (
    <nav class="panel-bar subjects" aria-label="Subjects">
      <Tabs label="Subjects" class="groups" tabs={tabs} current={view.group} onSelect={enter} />
      <button class="quiet" onClick={() => (dialog.value = "contents")}>
        All views
      </button>
    </nav>
  );
}
