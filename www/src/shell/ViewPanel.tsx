import { useState } from "preact/hooks";
import { Empty, Problems, SourceLink, VerdictBadge } from "@/components/basics";
import { design, hasErrors } from "@/state/design";
import { isQuerying } from "@/state/query";
import { explanation, selection, useMarks } from "@/state/selection";
import { isBlank, opened } from "@/state/source";
import { Lazy } from "./Lazy";
import { GROUPS, type View } from "./plugin";
import { openView, showView, shownViews } from "./registry";
import { Tabs } from "./Tabs";

const FIRST_REMARKS = 3;

/** The picked fault, its verdict and the reasons for it. */
function FaultVerdict() {
  const { result, problems, pending } = explanation.value;
  const remark = (
    { message, location }: NonNullable<typeof result>["remarks"][number],
    index: number,
  ) => (
    <p key={index}>
      {message} <SourceLink location={location} />
    </p>
  );
  const remarks = result?.remarks ?? [];
  const blamed = result?.verdict === "untestable" ? remarks.slice(1) : [];
  useMarks(
    blamed.flatMap(({ message, location }) =>
      location ? [{ location, tone: "bad", title: message }] : [],
    ),
  );
  return (
    <div class="verdict" aria-busy={pending} aria-live="polite">
      <div class="toolbar">
        <h2 class="mono">{result?.fault ?? selection.fault.value}</h2>
        {result && <VerdictBadge verdict={result.verdict} />}
        {pending && <span class="muted">Solving…</span>}
      </div>
      {remarks.slice(0, FIRST_REMARKS).map(remark)}
      {remarks.length > FIRST_REMARKS && (
        <details>
          <summary>{remarks.length - FIRST_REMARKS} more</summary>
          {remarks.map(remark).slice(FIRST_REMARKS)}
        </details>
      )}
      <Problems of={problems} />
    </div>
  );
}

function Content({ view }: { view: View }) {
  const summary = design.value?.summary;
  if (view.needs !== "nothing" && !summary) {
    if (isBlank.value)
      return (
        <Empty>Paste VHDL or a netlist into the editor, drop files here, or open an example.</Empty>
      );
    return (
      <Empty>
        {hasErrors.value
          ? "This view comes back once the design has no errors."
          : "Reading the design…"}
      </Empty>
    );
  }
  if (view.needs === "vhdl" && summary?.language !== "vhdl")
    return <Empty>{view.summary} It needs VHDL, and this design is a netlist.</Empty>;
  const isPicked = selection.fault.value !== null;
  const isOfFault = view.group === "fault";
  if (isOfFault && !isPicked && !view.withoutFault)
    return <Empty>{view.summary} Pick a fault in the list first.</Empty>;
  const hasVerdict = isOfFault && isPicked && !view.hidesVerdict;
  return (
    <>
      {hasVerdict ? <FaultVerdict /> : <p class="muted">{view.summary}</p>}
      <Lazy key={`${view.id} ${opened.value}`} load={view.load} />
    </>
  );
}

export function ViewPanel() {
  const view = openView.value;
  const [lastOf] = useState<Partial<Record<string, string>>>({});
  if (!view) return null;
  lastOf[view.group] = view.id;
  const of = (group: string) => shownViews.value.filter((other) => other.group === group);
  const groups = Object.entries(GROUPS).flatMap(([id, title]) =>
    of(id).length > 0 ? [{ id, title }] : [],
  );
  const isOutdated = hasErrors.value && !!design.value && view.needs !== "nothing";
  return (
    <section class="panel views" aria-label="Views">
      <div class="panel-bar">
        <Tabs
          label="Groups of views"
          class="groups"
          tabs={groups}
          current={view.group}
          onSelect={(group) => showView(lastOf[group] ?? of(group)[0]?.id ?? view.id)}
        />
      </div>
      <Tabs
        label="Views"
        class="pills"
        tabs={of(view.group)}
        current={view.id}
        onSelect={showView}
      />
      {isOutdated && (
        <p class="callout">The design has errors. This is its last version without any.</p>
      )}
      <div
        class="view stack"
        role="tabpanel"
        aria-busy={isQuerying}
        aria-label={view.title}
        tabIndex={0}
        inert={isOutdated}
      >
        <Content view={view} />
      </div>
    </section>
  );
}
