import { SelectField } from "@/components/fields";
import { STRATEGIES, options } from "./state";

export default function Options() {
  const hint =
    "Bit by bit adds one slice at a time, and the CNF view then steps through the slices.";
  return <SelectField label="Solve" of={options.strategy} options={STRATEGIES} hint={hint} />;
}
