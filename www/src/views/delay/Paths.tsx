import { useMemo } from "preact/hooks";
import type { PathSummary } from "@wasm";
import { Figures, Problems } from "@/components/basics";
import { count } from "@/components/format";
import { type Column, Table } from "@/components/Table";
import { TaskBar } from "@/components/TaskBar";
import { useQuery } from "@/state/query";
import { generation } from "@/state/tests";
import { FaultLink, Outcome, generateFor, reportOn, setupFor } from "./faults";
import { PathFields } from "./Options";
import { pathOptions } from "./state";

/** More can be tested, and then stand in the fault list. */
const MOST_LISTED = 1000;

export default function Paths() {
  const options = pathOptions();
  const wanted = options.longest ?? (options.paths?.length ? 0 : Infinity);
  const listing = useQuery("paths", {
    setup: setupFor("path", { ...options, longest: Math.min(wanted, MOST_LISTED) }),
  });
  const [list, report] = [listing.latest, reportOn("path")];
  const positions = useMemo(
    () => new Map(report?.list.names.map((name, index) => [name, index])),
    [report],
  );
  const edge = (title: string, which: 0 | 1): Column<PathSummary> => ({
    title,
    cell: ({ faults }) => (
      <>
        <FaultLink model="path" fault={faults[which]} label="show" />{" "}
        <Outcome report={report} index={positions.get(faults[which]) ?? -1} />
      </>
    ),
  });
  const columns: Column<PathSummary>[] = [
    { title: "Delay", class: "number", cell: ({ delay }) => delay },
    { title: "Gates", class: "number", cell: ({ nets }) => nets.length - 1 },
    edge("Rising start", 0),
    edge("Falling start", 1),
    { title: "Path", class: "mono", cell: ({ name }) => name },
  ];
  const ofKind = (kind: string) =>
    count(report?.kinds.filter((other) => other === kind).length ?? 0);
  const verdicts = report && {
    "Robust tests": ofKind("robust"),
    "Non-robust only": ofKind("non-robust"),
    Neither: count(report.faults.untestable),
  };
  return (
    <div class="stack fill" aria-busy={listing.pending}>
      <div class="toolbar">
        <PathFields />
      </div>
      <TaskBar task={generation} label="Test these paths" onStart={() => generateFor("path")} />
      <Problems of={listing.problems} />
      {list && (
        <>
          <Figures
            of={{
              "Paths in all": <span title={list.count}>{list.rounded_count}</span>,
              Listed: count(list.paths.length),
              ...verdicts,
            }}
          />
          <Table label="Paths, longest first" columns={columns} rows={list.paths} />
        </>
      )}
    </div>
  );
}
