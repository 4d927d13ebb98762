import { signal } from "@preact/signals";
import type { WeightedTest, WeightsMethod } from "@wasm";
import { Empty, Figures, Problems, Section } from "@/components/basics";
import { Chart } from "@/components/Chart";
import { Download } from "@/components/Download";
import { PatternDownloads } from "@/components/Exports";
import { NumberField, SelectField } from "@/components/fields";
import { count } from "@/components/format";
import { TaskBar } from "@/components/TaskBar";
import { abilities, settings } from "@/state/settings";
import { setup } from "@/state/setup";
import { Task } from "@/state/task";
import { adopt } from "@/state/tests";
import { Parameters } from "./Parameters";
import { evolution, parameters } from "./state";
import { WeightBars, WeightSets } from "./WeightBars";
import "./weights.css";

const task = new Task("weights");

/** What the run on show was started with, since the fields may have changed. */
const started = signal({ method: evolution.method.value, setup: setup.peek() });

const FITNESS: Record<WeightsMethod, string> = {
  sets: "Faults detected (estimate)",
  published: "Entropy (bits)",
};

function evolve() {
  settings.scan.value = "none";
  if (!abilities().is_stuck_line) settings.model.value = "stuck-at";
  const run = (started.value = { method: evolution.method.value, setup: setup.peek() });
  const own = parameters[run.method];
  const running = task.start({
    ...run,
    length: evolution.length.value,
    population: own.population.value,
    generations: own.generations.value,
    sample: own.sample.value,
    selection: own.selection.value,
    crossover: own.crossover.value,
    crossover_rate: own.crossoverRate.value,
    mutation_rate: own.mutationRate.value,
    bound: own.bound.value,
    remeasure: own.remeasure.value,
  });
  return adopt(running, ({ report }) => ({ report, table: report.table, setup: run.setup }));
}

/** One column of a series against its first. */
const points = (series: string, column: number) =>
  task.series(series).map(({ values }) => [values[0] ?? 0, values[column] ?? 0] as const);

function Outcome({ test: { report, coverage, csv } }: { test: WeightedTest }) {
  const last = coverage.at(-1);
  return (
    <>
      <Figures
        of={{
          "Evolved vectors detect": `${count(report.faults.detected)} of ${count(report.faults.total)}`,
          ...(last?.length === report.patterns && {
            "Uniform vectors detect": count(last.uniform),
          }),
          "Potentially detected": count(report.potentially_detected.length),
          Length: count(report.patterns) + (report.stopped ? " (stopped)" : ""),
        }}
      />
      <Problems of={report.warnings} />
      <div class="toolbar">
        <Download suffix="_weights.csv" content={() => csv}>
          Data as CSV
        </Download>
        <PatternDownloads
          table={report.table}
          setup={started.value.setup}
          formats={["table", "vhdl-testbench", "test"]}
        />
      </div>
    </>
  );
}

function Charts({ test }: { test: WeightedTest | null }) {
  const inputs = task.series("inputs")[0]?.text.split("\n") ?? [];
  return (
    <div class="columns">
      <Section title="Fitness">
        <Chart
          label="Best and mean fitness by generation"
          x="Generation"
          y={FITNESS[started.value.method]}
          series={[
            { label: "Best", points: points("fitness", 1) },
            { label: "Mean", points: points("fitness", 2) },
          ]}
        />
      </Section>
      <Section title="Coverage">
        <Chart
          label="Detected faults against test length, for evolved and uniform vectors"
          x="Test length"
          y="Faults detected"
          series={[
            { label: "Evolved", points: points("coverage", 1), steps: true },
            { label: "Uniform", points: points("coverage", 2), steps: true },
          ]}
        />
      </Section>
      <Section title="Weights">
        {test ? (
          <WeightSets inputs={test.inputs} sets={test.sets} />
        ) : (
          <WeightBars inputs={inputs} weights={task.series("weights").at(-1)?.values ?? []} />
        )}
      </Section>
    </div>
  );
}

export default function Weights() {
  const test = task.result.value;
  const hasRun = task.phase.value !== "idle" || task.samples.value.length > 0 || test !== null;
  return (
    <>
      <TaskBar task={task} label="Evolve" onStart={evolve}>
        <SelectField
          label="Method"
          of={evolution.method}
          options={{
            sets: "Several sets, by fault simulation",
            published: "Published: output entropy",
          }}
        />
        <NumberField label="Test length" of={evolution.length} />
        <NumberField
          label="Random seed"
          of={settings.seed}
          hint="The same seed gives the same result."
        />
      </TaskBar>
      <Parameters />
      {test && <Outcome test={test} />}
      {hasRun ? (
        <Charts test={test} />
      ) : (
        <Empty>Press Evolve to see evolved and uniformly random vectors side by side.</Empty>
      )}
    </>
  );
}
