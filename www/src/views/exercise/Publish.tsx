// The ways in which a finished exercise reaches students.
import { useMemo, useState } from "preact/hooks";
import { Section } from "@/components/basics";
import { Copyable } from "@/components/Copyable";
import { saveFile } from "@/components/Download";
import { encodeLink } from "@/share/link";
import { type Snapshot, writeProject } from "@/share/snapshot";
import { playgroundUrl } from "@/shell/mode";
import { openExperiment, snapshot } from "@/shell/session";
import { notify } from "@/state/notices";
import { opened } from "@/state/source";
import { SAFE_LINK, escaped, fileName } from "./outputs";
import { visit } from "./state";

function preview(exercise: Snapshot) {
  const from = snapshot.peek();
  if (openExperiment(exercise, { from: "blank" })) visit.value = { opened: opened.peek(), from };
}

export function Publish({ exercise, title }: { exercise: Snapshot; title: string }) {
  const [isPacking, setPacking] = useState(false);
  const fragment = useMemo(() => encodeLink(exercise), [exercise]);
  const saveScorm = async (packed: string) => {
    setPacking(true);
    try {
      const { scormPackage } = await import("./scorm/package");
      saveFile(fileName(title, "-scorm.zip"), await scormPackage(title, packed));
    } catch {
      const message = "The package needs this site's standalone.html, which could not be fetched.";
      notify({ tone: "error", message });
    }
    setPacking(false);
  };
  const frame = (packed: string) =>
    `<iframe src="${playgroundUrl(packed, "?embed")}" title="${escaped(title)}" width="100%" height="720"></iframe>`;
  return (
    <>
      <div class="toolbar">
        <button class="primary" onClick={() => preview(exercise)}>
          Preview as a student
        </button>
      </div>
      {fragment !== null && (
        <>
          <Section title="Link">
            <Copyable label="link to the exercise" text={playgroundUrl(fragment)} />
          </Section>
          <Section title="Embed in a page">
            <Copyable label="iframe snippet" text={frame(fragment)} />
          </Section>
        </>
      )}
      {location.protocol === "file:" && (
        <p class="callout">
          This page is a file on your computer, so its links open only here. Hand out the file or
          the package.
        </p>
      )}
      {(fragment === null || fragment.length > SAFE_LINK) && (
        <p class="callout">
          This exercise is large, and many programs would cut its link. Hand out the file.
        </p>
      )}
      <Section title="Files">
        <div class="toolbar">
          <button
            class="download"
            onClick={() => saveFile(fileName(title), writeProject(exercise))}
          >
            Exercise file
          </button>
          {fragment !== null && (
            <button class="download" aria-busy={isPacking} onClick={() => void saveScorm(fragment)}>
              SCORM package for Moodle
            </button>
          )}
        </div>
      </Section>
      <p class="muted">
        Keep the link or the file: hand-ins are marked by your own copy. An exercise runs in the
        student's browser, so it is no secure examination. A determined student can reach the
        solver, and can send any score to a grade book.
      </p>
    </>
  );
}
