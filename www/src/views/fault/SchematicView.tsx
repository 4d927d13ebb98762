import { Schematic } from "@/components/schematic/Schematic";
import { design } from "@/state/design";
import { explanation } from "@/state/selection";
import { stimuliOf } from "@/state/tests";
import { bridgedNets } from "../bridging/state";
import { Blocks } from "./Blocks";

export default function SchematicView() {
  const { result, pending } = explanation.value;
  const test = {
    waiting: pending,
    fault: result?.fault,
    stimuli: result?.patterns ? stimuliOf(result.table) : {},
    nets: bridgedNets(result?.fault),
  };
  return design.value?.summary.language === "vhdl" ? <Blocks {...test} /> : <Schematic {...test} />;
}
