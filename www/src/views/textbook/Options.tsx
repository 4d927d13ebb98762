import type { Collapse } from "@wasm";
import { SelectField } from "@/components/fields";
import { collapse } from "./state";

export const COLLAPSES: Record<Collapse, string> = {
  none: "None",
  equivalence: "Equivalence",
  dominance: "Dominance",
  checkpoint: "Checkpoints",
};

export default function Options() {
  return (
    <SelectField
      label="Collapse faults by"
      of={collapse}
      options={COLLAPSES}
      hint="Which stuck-at faults are listed, and so counted in the coverage."
    />
  );
}
