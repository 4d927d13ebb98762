// A genetic algorithm's population, generation by generation, for one search at a time.
import { useMemo, useState } from "preact/hooks";
import type { Sample } from "@wasm";
import { Chart } from "./Chart";
import "./population.css";

/** Longer searches show their members at even steps of generations. */
const MOST_COLUMNS = 40;

/** One population from its first generation to its last. */
export interface Search {
  round: number;
  /** What is being evolved, where there are several things. */
  subject: string;
  /** The members are given by their fitness, best first. */
  generations: { mean: number; members: number[] }[];
}

/** From samples of `[round, generation, mean, ...members]`. */
export function searchesOf(samples: Sample[]): Search[] {
  const searches: Search[] = [];
  for (const { values, text } of samples) {
    const [round = 0, generation, mean = 0, ...members] = values;
    if (generation === 0) searches.push({ round, subject: text, generations: [] });
    searches.at(-1)?.generations.push({ mean, members });
  }
  return searches;
}

export const bestOf = ({ generations }: Search, at = -1) => generations.at(at)?.members[0] ?? 0;

/** From `[round, x]`. A round that added nothing gives its place to the next. */
export const roundMarks = (samples: Sample[]) =>
  [...new Map(samples.map(({ values: [round = 0, x = 0] }) => [x, round]))].map(([x, round]) => ({
    x,
    label: `round ${round}`,
  }));

function dotsOf({ generations }: Search) {
  const stride = Math.ceil(generations.length / MOST_COLUMNS);
  // Members stand side by side, best on the right, so that equals do not hide each other.
  const width = stride === 1 ? 0.6 : 0.9;
  return generations.flatMap(({ members }, generation) =>
    generation % stride === 0
      ? members.map(
          (fitness, rank) =>
            [generation + width * (0.5 - (rank + 0.5) / members.length), fitness] as const,
        )
      : [],
  );
}

interface Props {
  label: string;
  /** What fitness counts. */
  fitness: string;
  searches: Search[];
  /** While it runs, the latest search is shown. Afterwards, the one that climbed the most. */
  isRunning: boolean;
  height?: number;
}

export function Population({ label, fitness, searches, isRunning, height = 170 }: Props) {
  const [choice, setChoice] = useState<{ index: number; isRunning: boolean }>();
  const steepest = useMemo(() => {
    const climbs = searches.map((search) => bestOf(search) - bestOf(search, 0));
    return climbs.reduce((best, climb, index) => (climb > (climbs[best] ?? 0) ? index : best), 0);
  }, [searches]);
  const last = searches.length - 1;
  const usual = isRunning ? last : steepest;
  const index = choice?.isRunning === isRunning ? Math.min(choice.index, last) : usual;
  const search = searches[index];
  if (!search) return null;
  const name = `Round ${search.round}${search.subject && `, ${search.subject}`}`;
  const line = (value: (generation: Search["generations"][number]) => number) =>
    search.generations.map((generation, at) => [at, value(generation)] as const);
  return (
    <>
      {last > 0 && (
        <label class="search-choice">
          <span title={name}>{name}</span>
          <input
            type="range"
            aria-label={`${label}: search`}
            aria-valuetext={`${name}: search ${index + 1} of ${last + 1}`}
            min={0}
            max={last}
            value={index}
            onInput={({ currentTarget }) => setChoice({ index: +currentTarget.value, isRunning })}
          />
          <span class="muted">
            {index + 1} of {last + 1}
          </span>
        </label>
      )}
      <Chart
        label={`${label}: the fitness of ${search.generations[0]?.members.length ?? 0} members by generation`}
        x="Generation"
        y={fitness}
        height={height}
        series={[
          { label: "Best", points: line(({ members }) => members[0] ?? 0) },
          { label: "Mean", points: line(({ mean }) => mean) },
        ]}
        dots={dotsOf(search)}
      />
    </>
  );
}
