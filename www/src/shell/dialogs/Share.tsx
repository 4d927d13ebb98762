import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { Section } from "@/components/basics";
import { Copyable } from "@/components/Copyable";
import { Download } from "@/components/Download";
import { CheckField, SelectField } from "@/components/fields";
import { count } from "@/components/format";
import { PANELS, type Theme, embeddingQuery } from "@/share/embedding";
import { encodeLink } from "@/share/link";
import { writeProject } from "@/share/snapshot";
import { Dialog } from "../Dialog";
import { playgroundUrl } from "../mode";
import { showLink, snapshot } from "../session";

/** Many mail, chat and course programs cut a longer link. */
const SAFE_LENGTH = 8000;
/** Browsers themselves get slow or refuse. */
const MOST_LENGTH = 100_000;

const isOnDisk = location.protocol === "file:";

/** The single-file page has no script beside it. */
const isOneFile = location.pathname.endsWith("/standalone.html");

const PANEL_NAMES = { source: "Source", faults: "Fault list", views: "Views" };

function Embed({ fragment }: { fragment: string }) {
  const shown = { source: useSignal(true), faults: useSignal(true), views: useSignal(true) };
  const [theme, readonly] = [useSignal<Theme>("auto"), useSignal(false)];
  const panels = PANELS.filter((panel) => shown[panel].value);
  const address = playgroundUrl(
    fragment,
    embeddingQuery({ panels, theme: theme.value, readonly: readonly.value }),
  );
  const attributes = [
    panels.length < PANELS.length && `panels="${panels.join(" ")}"`,
    theme.value !== "auto" && `theme="${theme.value}"`,
    readonly.value && "readonly",
    `link="#${fragment}"`,
  ].filter(Boolean);
  const script = new URL("embed.js", location.href).href;
  const element = `<script src="${script}"></script><fault-lab ${attributes.join(" ")}></fault-lab>`;
  const snippet = `<iframe src="${address.replaceAll("&", "&amp;")}" title="FaultLab" width="100%" height="640"></iframe>`;
  return (
    <Section title="Embed in a page">
      <div class="toolbar">
        {PANELS.map((panel) => (
          <CheckField key={panel} label={PANEL_NAMES[panel]} of={shown[panel]} />
        ))}
        <CheckField label="Read-only" of={readonly} />
        <SelectField
          label="Theme"
          of={theme}
          options={{ auto: "The reader's", light: "Light", dark: "Dark" }}
        />
      </div>
      {!isOneFile && (
        <>
          <Copyable label="element snippet" text={element} />
          <p class="muted">
            That one takes the height of its content. Where a course page allows no scripts, use the
            frame:
          </p>
        </>
      )}
      <Copyable label="iframe snippet" text={snippet} />
    </Section>
  );
}

export default function Share() {
  const fragment = useMemo(() => {
    const made = encodeLink(snapshot.peek());
    if (made === null || made.length > MOST_LENGTH) return null;
    showLink(made);
    return made;
  }, []);
  const link = fragment === null ? "" : playgroundUrl(fragment);
  const isLong = fragment === null || link.length > SAFE_LENGTH;
  return (
    <Dialog title="Share this experiment">
      <Section title="Link">
        {fragment !== null && isOnDisk && (
          <p class="callout" role="alert">
            This page is a file on your computer, so its link and snippets work on no other, and
            they show the names of your folders. Send the project file instead.
          </p>
        )}
        {fragment !== null && <Copyable label="link" text={link} copyAtOnce={!isOnDisk} />}
        <p class={isLong ? "callout" : "muted"}>
          {fragment === null &&
            "This experiment is too large for a link. Send the project file instead."}
          {fragment !== null &&
            isLong &&
            `At ${count(link.length)} characters, many programs would cut this link. The project file is safer.`}
          {!isLong &&
            `Its ${count(link.length)} characters hold the files, settings, fault and view. Nothing is uploaded.`}
        </p>
      </Section>
      {fragment !== null && <Embed fragment={fragment} />}
      <Section title="File">
        <div class="toolbar">
          <Download suffix=".faultlab.json" content={() => writeProject(snapshot.peek())}>
            Project file
          </Download>
          <span class="muted">
            Open it or drop it on the page.
            {snapshot.peek().results && " It holds the evolved result too, which a link does not."}
          </span>
        </div>
      </Section>
    </Dialog>
  );
}
