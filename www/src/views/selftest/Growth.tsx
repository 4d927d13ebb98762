// Both levels on their charts, and the program so far.
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Sample } from "@wasm";
import { Chart, type Series } from "@/components/Chart";
import { Listing, Section } from "@/components/basics";
import type { Task } from "@/state/task";

function line(label: string, samples: Sample[], column = 1): Series {
  const points = new Map(samples.map(({ values }) => [values[0] ?? 0, values[column] ?? 0]));
  return { label, points: [...points] };
}

function Level({ title, samples }: { title: string; samples: Sample[] }) {
  if (samples.length === 0) return null;
  const series = [line("Best", samples), line("Mean", samples, 2)];
  return (
    <Section title={title}>
      <Chart
        label={`${title}, by generation`}
        x="Generation"
        y="Fitness"
        series={series}
        height={160}
      />
    </Section>
  );
}

/** A sample whose value is 0 starts the text anew. */
function listingSoFar(samples: Sample[]): string {
  const first = samples.findLastIndex(({ values }) => values[0] === 0);
  return samples
    .slice(Math.max(first, 0))
    .map(({ text }) => text)
    .join("");
}

export function Growth({ task }: { task: Task<"self-test"> }) {
  const [test, program] = [task.result.value, useRef<HTMLDivElement>(null)];
  const listing = test?.listing ?? listingSoFar(task.series("listing"));
  const coverage = [
    line("RTL bit", task.series("rtl-bit")),
    line("Gate-level", task.series("stuck-at")),
  ]
    .filter(({ points }) => points.length > 0)
    .map((series) => ({ ...series, steps: true }));
  useLayoutEffect(() => {
    const text = program.current?.querySelector("pre");
    text?.scrollTo({ top: test ? 0 : text.scrollHeight });
  }, [listing]);
  return (
    <>
      <div class="columns">
        <Level title="Lower level: parameters" samples={task.series("lower")} />
        <Level title="Upper level: programs" samples={task.series("upper")} />
      </div>
      <div class="columns self-test-program" ref={program}>
        <Section title="Program">
          <Listing label="Program">{listing}</Listing>
        </Section>
        {coverage.length > 0 && (
          <Section title="Coverage of the faults not proved untestable">
            <Chart
              label="Coverage by evaluations"
              x="Evaluations"
              y="%"
              series={coverage}
              height={260}
            />
          </Section>
        )}
      </div>
    </>
  );
}
