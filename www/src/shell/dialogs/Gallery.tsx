import { useEffect, useState } from "preact/hooks";
import { Empty, Section } from "@/components/basics";
import { type Entry, TOPICS, loadGallery } from "@/gallery";
import { Dialog, closeDialog } from "../Dialog";
import { chooseView, shownViews } from "../registry";
import { openExample } from "../session";

export default function Gallery() {
  const [entries, setEntries] = useState<(Entry & { id: string })[] | null>([]);
  useEffect(() => {
    loadGallery().then(setEntries, () => setEntries(null));
  }, []);
  const open = (id: string) => {
    closeDialog();
    void openExample(id);
  };
  const openCourse = () => {
    closeDialog();
    chooseView("course");
  };
  return (
    <Dialog title="Examples" wide>
      <p class="muted">
        Each takes a few minutes and comes with steps to follow. Your own work stays under Drafts.{" "}
        {shownViews.value.some(({ id }) => id === "course") && (
          <button class="link" onClick={openCourse}>
            Or take the course of exercises
          </button>
        )}
      </p>
      {!entries && (
        <Empty>The examples could not be fetched. Check the connection, and reload.</Empty>
      )}
      <div class="topics">
        {TOPICS.filter((topic) => entries?.some((entry) => entry.topic === topic)).map((topic) => (
          <Section key={topic} title={topic}>
            {entries
              ?.filter((entry) => entry.topic === topic)
              .map(({ id, title, summary }) => (
                <button key={id} class="card" onClick={() => open(id)}>
                  <b>{title}</b>
                  <span>{summary}</span>
                </button>
              ))}
          </Section>
        ))}
      </div>
    </Dialog>
  );
}
