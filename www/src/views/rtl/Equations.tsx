import type { Equation, FlowObject } from "@wasm";
import { Problems, Section } from "@/components/basics";
import { type Column, Table } from "@/components/Table";
import { useQuery } from "@/state/query";
import { explanation, placeOf, selectLine } from "@/state/selection";
import { setup } from "@/state/setup";
import "./rtl.css";
import { RowPicker, flow } from "./trace";

function Part({ title, of, kind = "" }: { title: string; of: Equation[]; kind?: string }) {
  if (of.length === 0) return null;
  return (
    <Section title={title}>
      <ul class={`equations ${kind}`}>
        {of.map(({ left, right, width, location }, index) => (
          <li key={index}>
            <span class="mono">
              <b>{left}</b> = {right}
            </span>
            <span class="muted">
              {width > 1 && (
                <>
                  mod 2<sup>{width}</sup>
                </>
              )}
            </span>
            {location && (
              <button class="link" onClick={() => selectLine(placeOf(location))}>
                line {location.line}
              </button>
            )}
          </li>
        ))}
      </ul>
    </Section>
  );
}

const VALUE_COLUMNS: Column<FlowObject>[] = [
  { title: "Name", class: "mono", isName: true, cell: ({ name }) => name },
  { title: "Good", class: "mono", cell: ({ values }) => values[0] },
  {
    title: "Faulty",
    class: "mono",
    cell: ({ values: [good, faulty] }) =>
      good === faulty ? faulty : <b class="wrong-value">≠ {faulty}</b>,
  },
];

function Values({ hasFault }: { hasFault: boolean }) {
  const { latest } = flow.value;
  if (!latest) return null;
  const rows = latest.objects.filter(({ values }) => values[0]);
  return (
    <Section title="Values">
      <RowPicker of={latest} />
      {rows.length > 0 && (
        <Table
          label="Good and faulty values"
          columns={VALUE_COLUMNS.slice(0, hasFault ? 3 : 2)}
          rows={rows}
          height={14}
        />
      )}
    </Section>
  );
}

export default function Equations() {
  const fault = explanation.value.result?.fault ?? null;
  const { latest, problems } = useQuery("equations", { setup: setup.value, fault });
  if (!latest) return <Problems of={problems} />;
  return (
    <div class="equation-system">
      <div class="stack">
        <Part title="Fault" of={latest.fault} kind="faulty" />
        <Part title="Propagation" of={latest.propagation} />
        {latest.demands.length > 0 && (
          <Section title="A test must satisfy">
            <ul class="equations">
              {latest.demands.map((demand) => (
                <li key={demand} class="mono">
                  {demand}
                </li>
              ))}
            </ul>
          </Section>
        )}
        <Part title="Good circuit" of={latest.good} />
        {latest.truncated && <p class="callout">The design has more equations than are shown.</p>}
        <p class="muted">
          ′ is a value in the faulty circuit, ⁺ one after the clock, and · selects. In{" "}
          {"x{[3] ← 1}"}, a part of x is replaced.
        </p>
      </div>
      <Values hasFault={fault !== null} />
    </div>
  );
}
