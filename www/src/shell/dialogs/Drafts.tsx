import { useState } from "preact/hooks";
import { Empty } from "@/components/basics";
import { plural } from "@/components/format";
import { type Draft, deleteDraft, isStorageBlocked, listDrafts } from "@/share/drafts";
import { Dialog, closeDialog } from "../Dialog";
import { openExperiment, save } from "../session";

const titleOf = ({ snapshot }: Draft) => snapshot.files.map(({ name }) => name).join(", ");

export default function Drafts() {
  const [drafts, setDrafts] = useState(() => {
    save();
    return listDrafts();
  });
  const open = (draft: Draft) => {
    closeDialog();
    openExperiment(draft.snapshot, { from: "draft", draft });
  };
  const remove = (draft: Draft) => {
    if (confirm(`Delete the draft of ${titleOf(draft)} for good?`)) deleteDraft(draft);
    setDrafts(listDrafts());
  };
  const row = (draft: Draft) => {
    const lines = draft.snapshot.files.reduce((sum, { text }) => sum + text.split("\n").length, 0);
    return (
      <li key={draft.key} class="toolbar">
        <button class="card grow" onClick={() => open(draft)}>
          <b>{titleOf(draft)}</b>
          <span>
            {plural(lines, "line")} · {new Date(draft.saved).toLocaleString()}
          </span>
        </button>
        <button aria-label={`Delete ${titleOf(draft)}`} onClick={() => remove(draft)}>
          Delete
        </button>
      </li>
    );
  };
  const nothing = isStorageBlocked()
    ? "This browser blocks storage, so there can be no drafts."
    : "No drafts yet.";
  return (
    <Dialog title="Drafts">
      <p class="muted">Whatever you change is saved in this browser, and nowhere else.</p>
      {drafts.length > 0 ? <ul class="stack">{drafts.map(row)}</ul> : <Empty>{nothing}</Empty>}
    </Dialog>
  );
}
