import { NumberField, SelectField, TextField } from "@/components/fields";
import { bridging } from "./state";

export default function Options() {
  return (
    <>
      <TextField
        label="Nets to bridge"
        of={bridging.pairs}
        placeholder="a, b; c, d"
        hint="Pairs of nets, neither of which depends on the other. Leave it empty for a sample."
      />
      {!bridging.pairs.value.trim() && (
        <NumberField
          label="Pairs in the sample"
          of={bridging.sample}
          hint="They are drawn from the seed. Pairs with feedback are left out."
        />
      )}
      <SelectField
        label="Kind"
        of={bridging.kind}
        options={{
          all: "All",
          "wired-and": "Wired-AND",
          "wired-or": "Wired-OR",
          dominant: "Dominant",
        }}
      />
    </>
  );
}
