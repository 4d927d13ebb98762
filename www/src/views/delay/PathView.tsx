import { Problems } from "@/components/basics";
import { Schematic } from "@/components/schematic/Schematic";
import { useQuery } from "@/state/query";
import { explanation } from "@/state/selection";
import { stimuliOf } from "@/state/tests";
import { isModel } from "./state";
import { timingRequest } from "./timing";

export default function PathView() {
  const { result, pending } = explanation.value;
  // A path delay fault has its path even without a test. For the others, the test decides it.
  const named = useQuery(
    "paths",
    result && isModel("path") ? { setup: { delay: { paths: [result.fault] } } } : null,
  );
  const timed = useQuery("timing", isModel("path") ? null : timingRequest());
  const path = named.result?.paths[0]?.nets ?? timed.result?.path.map(({ name }) => name);
  return (
    <>
      <Problems of={timed.problems} />
      <Schematic
        waiting={pending || named.pending || timed.pending}
        path={path}
        stimuli={result?.patterns ? stimuliOf(result.table) : {}}
        row={result?.patterns ? 2 : undefined}
      />
    </>
  );
}
