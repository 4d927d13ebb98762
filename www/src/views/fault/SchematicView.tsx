import { Schematic } from "@/components/schematic/Schematic";
import { explanation } from "@/state/selection";
import { stimuliOf } from "@/state/tests";

export default function SchematicView() {
  const { result, pending } = explanation.value;
  return (
    <Schematic
      waiting={pending}
      fault={result?.fault}
      stimuli={result?.patterns ? stimuliOf(result.table) : {}}
    />
  );
}
