import { Schematic } from "@/components/schematic/Schematic";
import { design } from "@/state/design";
import { explanation } from "@/state/selection";
import { stimuliOf } from "@/state/tests";
import { Blocks } from "./Blocks";

export default function SchematicView() {
  const { result, pending } = explanation.value;
  const View = design.value?.summary.language === "vhdl" ? Blocks : Schematic;
  return (
    <View
      waiting={pending}
      fault={result?.fault}
      stimuli={result?.patterns ? stimuliOf(result.table) : {}}
    />
  );
}
