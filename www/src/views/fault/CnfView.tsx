import { CnfViewer } from "@/components/cnf/CnfViewer";
import { Download } from "@/components/Download";
import { useQuery } from "@/state/query";
import { explanation } from "@/state/selection";
import { setup } from "@/state/setup";
import { run } from "@/state/task";

export default function CnfView() {
  const fault = explanation.value.result?.fault;
  const request = { setup: setup.value, fault };
  const { result } = useQuery("explain", fault === undefined ? null : { ...request, cnf: true });
  const dimacs = async () => (await run("explain", { ...request, dimacs: true })).dimacs ?? "";
  if (!result?.cnf) return null;
  return (
    <CnfViewer cnf={result.cnf}>
      <Download suffix=".cnf" content={dimacs}>
        DIMACS
      </Download>
    </CnfViewer>
  );
}
