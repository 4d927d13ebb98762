import { Section } from "@/components/basics";
import { Dialog, closeDialog } from "../Dialog";
import { chooseView, subjects } from "../registry";

/** Every view by its subject, with what it is for. */
export default function Contents() {
  const open = (id: string) => {
    closeDialog();
    chooseView(id);
  };
  return (
    <Dialog title="All views" wide>
      <p class="muted">
        The subjects follow a course on testing. Other fault models add views of their own.
      </p>
      <div class="topics">
        {subjects.value.map(({ id, title, views }) => (
          <Section key={id} title={title}>
            {views.map((view) => (
              <button key={view.id} class="card" onClick={() => open(view.id)}>
                <b>{view.title}</b>
                <span>{view.summary}</span>
              </button>
            ))}
          </Section>
        ))}
      </div>
    </Dialog>
  );
}
