import { useEffect } from "preact/hooks";
import type { HardFault } from "@wasm";
import { Empty, Problems, Section } from "@/components/basics";
import { FaultDescription } from "@/components/FaultName";
import { CheckField, SelectField } from "@/components/fields";
import { count } from "@/components/format";
import { Schematic } from "@/components/schematic/Schematic";
import { type Column, Table } from "@/components/Table";
import { design } from "@/state/design";
import { useQuery } from "@/state/query";
import { clearSpot, selectNet, selectedNets } from "@/state/selection";
import { MEASURES, cost, heated, measure, measuredSetup, measures, probability } from "./measures";
import { isMeasuring, testability } from "./state";
import "./textbook.css";

const COLUMNS: Column<HardFault>[] = [
  { title: "Fault", class: "mono", isName: true, cell: ({ fault }) => fault },
  { title: "SCOAP", class: "number", cell: ({ scoap }) => cost(scoap) },
  { title: "COP", class: "number", cell: ({ estimated }) => probability(estimated) },
  { title: "Measured", class: "number", cell: ({ measured }) => probability(measured) },
  { title: "What it is", cell: ({ fault }) => <FaultDescription of={fault} /> },
];

function Working({ net }: { net: string }) {
  const { latest, problems } = useQuery("measures", { setup: measuredSetup(), net, hardest: 0 });
  return (
    <Section title={`How the numbers of ${net} come about`}>
      <ul class="working frame shrink" aria-label="Working" tabIndex={0}>
        {latest?.derivations
          .filter(({ equation }) => measure().symbols.test(equation))
          .map(({ equation, reason }, index) => (
            <li key={index}>
              <code>{equation}</code> <span class="muted">{reason}</span>
            </li>
          ))}
      </ul>
      <Problems of={problems} />
      <div>
        <button onClick={clearSpot}>Show the hardest faults</button>
      </div>
    </Section>
  );
}

export default function Testability() {
  useEffect(() => {
    isMeasuring.value = true;
    return () => {
      isMeasuring.value = false;
    };
  }, []);
  const { latest, problems } = measures.value;
  if (!latest) return problems.length > 0 ? <Problems of={problems} /> : <Empty>Measuring…</Empty>;
  const hasFlops = !!design.value?.summary.flip_flops.length;
  const options = Object.entries(MEASURES)
    .filter(([key]) => hasFlops || key !== "cycles" || key === testability.measure.value)
    .map(([key, { title }]) => [key, title] as const);
  const heatOf = (name: string) => heated.value.get(name)?.heat ?? -1;
  const picked = [...selectedNets.value].sort((a, b) => heatOf(b) - heatOf(a))[0];
  const note = (name: string) => {
    const found = heated.value.get(name);
    const text = found && measure().text(found.net);
    return found && { text, heat: found.heat, title: `${name}: ${text ?? ""}` };
  };
  const focus = picked ?? latest.hardest[0]?.net;
  return (
    <>
      <div class="toolbar">
        <SelectField
          label="Measure"
          of={testability.measure}
          options={Object.fromEntries(options)}
        />
        {hasFlops && measure().symbols.source.startsWith("^C") && (
          <CheckField
            label="Without scan"
            of={testability.withoutScan}
            hint="Costs then pass through the flip-flops."
          />
        )}
      </div>
      <Schematic
        nets={focus === undefined ? [] : [focus]}
        setup={measuredSetup()}
        notes={note}
        legend={<span>The redder a gate, the harder its output is to test.</span>}
      />
      {picked === undefined ? (
        <Section title="The hardest faults">
          <Table
            label="The hardest faults"
            columns={COLUMNS}
            rows={latest.hardest}
            height={4}
            onSelect={({ net }) => selectNet(net)}
          />
          <p class="muted">
            COP estimates the share of rows that detect a fault. The share is measured on{" "}
            {latest.is_exhaustive ? `all ${count(latest.rows)}` : `${count(latest.rows)} random`}{" "}
            rows
            {hasFlops && ", with scan"}.
          </p>
        </Section>
      ) : (
        <Working net={picked} />
      )}
    </>
  );
}
