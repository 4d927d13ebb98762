import { useState } from "preact/hooks";
import { Empty, Section } from "@/components/basics";
import { plural } from "@/components/format";
import {
  type Draft,
  deleteDraft,
  isStorageBlocked,
  listDrafts,
  ownDraft,
  renameDraft,
} from "@/share/drafts";
import { steps, undo } from "@/state/undo";
import { Dialog, closeDialog } from "../Dialog";
import { openDraft, save } from "../session";

const MOST_FILE_NAMES = 3;

function contentsOf({ snapshot: { files, results }, notes, saved, key }: Draft): string {
  const lines = files.reduce((sum, { text }) => sum + text.split("\n").length, 0);
  return [
    key === ownDraft()?.key && "Open now",
    files.length > MOST_FILE_NAMES
      ? plural(files.length, "file")
      : files.map(({ name }) => name).join(", "),
    plural(lines, "line"),
    results && "an evolved result",
    notes.embed && "answers on a course page",
    new Date(saved).toLocaleString([], { dateStyle: "medium", timeStyle: "short" }),
  ]
    .filter(Boolean)
    .join(" · ");
}

function Row({ draft, onChange }: { draft: Draft; onChange: () => void }) {
  const open = () => {
    closeDialog();
    if (draft.key !== ownDraft()?.key) void openDraft(draft.key);
  };
  const rename = () => {
    const name = prompt("The draft's name", draft.name)?.trim().slice(0, 100);
    if (name) renameDraft(draft.key, name);
    onChange();
  };
  const remove = () => {
    if (confirm(`Delete the draft “${draft.name}” for good?`)) deleteDraft(draft);
    onChange();
  };
  return (
    <li class="toolbar">
      <button class="card grow" onClick={open}>
        <b>{draft.name}</b>
        {draft.notes.excerpt && <span class="mono">{draft.notes.excerpt}</span>}
        <span>{contentsOf(draft)}</span>
      </button>
      <button aria-label={`Rename ${draft.name}`} onClick={rename}>
        Rename
      </button>
      <button aria-label={`Delete ${draft.name}`} onClick={remove}>
        Delete
      </button>
    </li>
  );
}

function Replacements() {
  return (
    steps.value.length > 0 && (
      <Section title="What can be undone in this experiment">
        <ul class="stack">
          {steps.value.toReversed().map((step, index) => (
            <li key={index} class="toolbar">
              <span class="grow">{step.message}</span>
              <button
                aria-label={`Undo: ${step.message}`}
                onClick={() => {
                  closeDialog();
                  undo(step);
                }}
              >
                Undo
              </button>
            </li>
          ))}
        </ul>
      </Section>
    )
  );
}

export default function Drafts() {
  const [drafts, setDrafts] = useState(() => {
    save();
    return listDrafts();
  });
  const nothing = isStorageBlocked()
    ? "This browser blocks storage, so there can be no drafts."
    : "No drafts yet.";
  return (
    <Dialog title="Drafts">
      <p class="muted">Whatever you change is saved in this browser, and nowhere else.</p>
      {drafts.length > 0 ? (
        <ul class="stack" aria-label="Drafts">
          {drafts.map((draft) => (
            <Row key={draft.key} draft={draft} onChange={() => setDrafts(listDrafts())} />
          ))}
        </ul>
      ) : (
        <Empty>{nothing}</Empty>
      )}
      <Replacements />
    </Dialog>
  );
}
