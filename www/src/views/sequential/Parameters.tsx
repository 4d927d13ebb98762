import { CheckField, NumberField, SelectField } from "@/components/fields";
import { evolution, parameters } from "./state";

export function Parameters() {
  const own = parameters[evolution.method.value];
  return (
    <details>
      <summary>Genetic algorithm</summary>
      <div class="toolbar">
        <NumberField label="Population" of={own.population} />
        <NumberField label="Generations" of={own.generations} hint="For each set of weights." />
        <NumberField
          label="Sample"
          of={own.sample}
          hint="The cycles over which fitness is measured."
        />
        <SelectField
          label="Selection"
          of={own.selection}
          options={{ roulette: "Roulette", tournament: "Tournament", each: "Each once" }}
        />
        <SelectField
          label="Crossover"
          of={own.crossover}
          options={{ uniform: "Uniform", "one-point": "One point" }}
        />
        <NumberField
          label="Crossover rate"
          of={own.crossoverRate}
          hint="The probability that a pair is crossed."
        />
        <NumberField
          label="Mutation rate"
          of={own.mutationRate}
          hint="The probability that one gene is replaced."
        />
        <NumberField label="Bound" of={own.bound} hint="No weight is nearer than this to 0 or 1." />
        <CheckField
          label="Measure parents again"
          of={own.remeasure}
          hint="So that one lucky sample does not last."
        />
      </div>
    </details>
  );
}
