import { NumberField } from "@/components/fields";
import { search } from "./state";

export default function Options() {
  return (
    <NumberField
      label="Most cycles for one fault (0: no limit)"
      of={search.depth}
      hint="A fault that needs more stays undecided, unless it is proved untestable."
    />
  );
}
