import { useState } from "preact/hooks";
import type { Reasoning } from "@wasm";
import { Empty, Problems } from "@/components/basics";
import { Chain } from "@/components/cnf/Chain";
import { CnfViewer } from "@/components/cnf/CnfViewer";
import { Notation } from "@/components/cnf/Notation";
import { Download } from "@/components/Download";
import { useQuery } from "@/state/query";
import { explanation } from "@/state/selection";
import { setup } from "@/state/setup";
import { run } from "@/state/task";
import "@/components/cnf/cnf.css";

export default function CnfView() {
  const { fault, verdict } = explanation.value.result ?? {};
  const request = { setup: setup.value, fault };
  // A core may take far longer than the formula, so that is shown first.
  const steps = verdict === "detected";
  const first = useQuery("reason", fault === undefined ? null : { ...request, cnf: true, steps });
  const isRestWanted = !!first.result && first.result.steps.length === 0 && !first.result.core;
  const rest = useQuery("reason", isRestWanted ? { ...request, cnf: true, steps: true } : null);
  const reasoning = rest.result ?? first.result;
  const [reached, setReached] = useState<{ step: number; of?: Reasoning }>({ step: 0 });
  const at = reached.of === reasoning ? reached.step : 0;

  const [cnf, view] = [reasoning?.explanation.cnf, reasoning?.view];
  if (first.problems.length > 0) return <Problems of={first.problems} />;
  if (!reasoning || !cnf || !view) return first.pending && <Empty>Writing the formula…</Empty>;
  const written = (steps: boolean) => run("reason", { ...request, dimacs: true, steps });
  const formula = async () => (await written(false)).explanation.dimacs ?? "";
  const core = async () => (await written(true)).core?.dimacs ?? "";
  return (
    <>
      <p class="answer">
        {rest.pending ? "Looking for the clauses that contradict each other…" : reasoning.summary}
      </p>
      <Problems of={rest.problems} />
      {reasoning.steps.length > 0 && (
        <Chain
          {...{ cnf, view, at }}
          steps={reasoning.steps}
          onStep={(step) => setReached({ step, of: reasoning })}
        />
      )}
      <Notation cnf={cnf} />
      <CnfViewer
        {...{ cnf, view }}
        satisfiable={reasoning.satisfiable}
        core={reasoning.core?.clauses}
        cited={reasoning.steps[at]?.clauses}
      >
        <Download suffix=".cnf" content={formula}>
          DIMACS
        </Download>
        {reasoning.core && (
          <Download suffix="-core.cnf" content={core}>
            Core
          </Download>
        )}
      </CnfViewer>
    </>
  );
}
