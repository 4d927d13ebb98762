import { useSignal } from "@preact/signals";
import type { WeightSet } from "@wasm";
import { Bars } from "@/components/basics";
import { SelectField } from "@/components/fields";
import { count } from "@/components/format";

const MOST_BARS = 300;

/** `inputs` names each bit. */
export function WeightBars({ inputs, weights }: { inputs: string[]; weights: number[] }) {
  const bar = (share: number, bit: number) => ({
    label: inputs[bit] ?? "",
    share,
    text: share.toFixed(3),
  });
  return (
    <div class="weight-bars" role="group" aria-label="Probability of a 1" tabIndex={0}>
      <Bars of={weights.slice(0, MOST_BARS).map(bar)} />
      {weights.length > MOST_BARS && (
        <p class="muted">The CSV has the other {count(weights.length - MOST_BARS)}.</p>
      )}
    </div>
  );
}

/** The weights of one of a finished test's sets, and a choice among them. */
export function WeightSets({ inputs, sets }: { inputs: string[]; sets: WeightSet[] }) {
  const chosen = useSignal("0");
  const options: Record<string, string> = {};
  let end = 0;
  for (const [index, { rows }] of sets.entries()) {
    options[index] =
      `${index + 1} of ${sets.length}: rows ${count(end + 1)} to ${count(end + rows)}`;
    end += rows;
  }
  return (
    <>
      {sets.length > 1 && <SelectField label="Set" of={chosen} options={options} />}
      <WeightBars
        inputs={inputs}
        weights={(sets[Number(chosen.value)] ?? sets[0])?.weights ?? []}
      />
    </>
  );
}
