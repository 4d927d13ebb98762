// How well the test set covers each block.
import { computed } from "@preact/signals";
import { faultRanks } from "@/state/selection";
import { testSet } from "@/state/tests";

export interface Tally {
  all: number;
  detected: number;
  untestable: number;
}

/** Counts the faults of the blocks with these ranks. Null until there are verdicts to count. */
export const coverage = computed(() => {
  const verdicts = testSet.value?.report.verdicts;
  const ranks = verdicts && faultRanks.value.result?.ranks;
  if (!verdicts || ranks?.length !== verdicts.length) return null;
  const size = ranks.reduce((most, rank) => Math.max(most, rank), 0) + 2;
  const before = (verdict?: string) => {
    const sums = new Uint32Array(size);
    ranks.forEach((rank, fault) => {
      if (rank >= 0 && (!verdict || verdicts[fault] === verdict))
        sums[rank + 1] = (sums[rank + 1] ?? 0) + 1;
    });
    for (let rank = 1; rank < size; rank++) sums[rank] = (sums[rank] ?? 0) + (sums[rank - 1] ?? 0);
    const at = (rank: number) => sums[Math.min(rank, size - 1)] ?? 0;
    return ([first, end]: [number, number]) => at(end) - at(first);
  };
  const [all, detected, untestable] = [before(), before("detected"), before("untestable")];
  return (range: [number, number]): Tally => ({
    all: all(range),
    detected: detected(range),
    untestable: untestable(range),
  });
});

/** Rounded down, so that only a block with every fault detected has 100%. */
export const share = ({ all, detected }: Tally) => Math.floor((100 * detected) / all);

export function toneOf(tally: Tally) {
  if (tally.all === 0) return null;
  return share(tally) === 100 ? "covered" : share(tally) >= 90 ? "nearly" : "weak";
}
