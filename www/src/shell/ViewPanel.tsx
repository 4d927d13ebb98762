import { Empty } from "@/components/basics";
import { design, hasErrors } from "@/state/design";
import { isQuerying } from "@/state/query";
import { selection } from "@/state/selection";
import { isBlank, opened } from "@/state/source";
import { allowed } from "./allowed";
import { FaultVerdict } from "./FaultVerdict";
import { Lazy } from "./Lazy";
import type { View } from "./plugin";
import { hidesVerdict, isOfFault, openView, showView, shownViews } from "./registry";
import { Tabs } from "./Tabs";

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
  if (isOfFault(view) && !isPicked && !view.withoutFault)
    return <Empty>{view.summary} Pick a fault in the list first.</Empty>;
  const hasVerdict = isOfFault(view) && isPicked && !hidesVerdict.value;
  return (
    <>
      {hasVerdict ? <FaultVerdict /> : <p class="muted">{view.summary}</p>}
      <Lazy key={`${view.id} ${opened.value}`} load={view.load} />
    </>
  );
}

export function ViewPanel() {
  const view = openView.value;
  if (!view) return null;
  const isOutdated = hasErrors.value && !!design.value && view.needs !== "nothing";
  return (
    <section class="panel views" aria-label="Views">
      <Tabs
        label="Views"
        class="pills"
        tabs={shownViews.value.filter(({ group }) => !!allowed.value.views || group === view.group)}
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
