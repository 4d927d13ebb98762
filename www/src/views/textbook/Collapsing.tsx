import { useMemo } from "preact/hooks";
import type { FaultClass } from "@wasm";
import { Empty, Problems } from "@/components/basics";
import { FaultDescription } from "@/components/FaultName";
import { count } from "@/components/format";
import { type Note, Schematic } from "@/components/schematic/Schematic";
import { type Column, Table } from "@/components/Table";
import { useQuery } from "@/state/query";
import { selectFault, selection } from "@/state/selection";
import { settings } from "@/state/settings";
import { COLLAPSES } from "./Options";
import { collapse } from "./state";
import "./textbook.css";

const MOST_MEMBERS = 40;

const COLUMNS: Column<FaultClass>[] = [
  { title: "Class of", class: "mono", isName: true, cell: ({ members }) => members[0]?.fault },
  { title: "Faults", class: "number", cell: ({ members }) => members.length },
  {
    title: "Listed",
    class: "number",
    cell: ({ members }) => members.filter((member) => member.is_listed).length || "dropped",
  },
];

function Reasons({ of: { members, dropped } }: { of: FaultClass }) {
  return (
    <ul class="working frame" aria-label="The faults of the class" tabIndex={0}>
      {dropped && (
        <li>
          <b>Dropped.</b> {dropped}
        </li>
      )}
      {members.slice(0, MOST_MEMBERS).map(({ fault, reason, is_listed }) => (
        <li key={fault}>
          <code>{fault}</code> <FaultDescription of={fault} /> {is_listed && <b>Listed. </b>}
          <span class="muted">{reason ?? "It equals no fault nearer the outputs."}</span>
        </li>
      ))}
      {members.length > MOST_MEMBERS && <li>and {members.length - MOST_MEMBERS} more</li>}
    </ul>
  );
}

export default function Collapsing() {
  const { latest, problems } = useQuery("classes", { setup: { collapse: collapse.value } });
  const picked = selection.fault.value;
  const position = useMemo(
    () => latest?.classes.findIndex(({ members }) => members.some(({ fault }) => fault === picked)),
    [latest, picked],
  );
  if (!latest) return problems.length > 0 ? <Problems of={problems} /> : <Empty>Collapsing…</Empty>;
  const selected = Math.max(0, position ?? 0);
  const shown = latest.classes[selected];
  const note = (name: string): Note | undefined => {
    const member = shown?.members.find(({ net }) => net === name);
    return member && { text: member.fault.slice(-2), tone: "effect", title: member.fault };
  };
  return (
    <>
      <div class="toolbar" role="group" aria-label="Collapse faults by">
        {latest.sizes.map(([kind, size]) => (
          <button
            key={kind}
            class="choice"
            aria-pressed={kind === collapse.value}
            onClick={() => (collapse.value = kind)}
          >
            {COLLAPSES[kind]}: {count(size)}
          </button>
        ))}
      </div>
      {settings.faultList.value && (
        <p class="callout">
          A fault list of your own is in use, so tests do not follow this choice.
        </p>
      )}
      {shown && (
        <>
          <div class="columns classes">
            <Table
              label="Classes of equal faults"
              columns={COLUMNS}
              rows={latest.classes}
              selected={selected}
              height={5}
              onSelect={({ members }) => selectFault(members[0]?.fault ?? null)}
            />
            <Reasons of={shown} />
          </div>
          <Schematic
            nets={shown.members.slice(0, MOST_MEMBERS).map(({ net }) => net)}
            notes={note}
            legend={<span>The marked nets carry the faults of this class.</span>}
          />
        </>
      )}
    </>
  );
}
