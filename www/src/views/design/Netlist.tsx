import { useSignal } from "@preact/signals";
import type { NetlistFormat } from "@wasm";
import { Figures } from "@/components/basics";
import { Download } from "@/components/Download";
import { CheckField } from "@/components/fields";
import { count } from "@/components/format";
import { type Column, Table } from "@/components/Table";
import { design } from "@/state/design";
import { selectNet, selection } from "@/state/selection";
import { run } from "@/state/task";

const FORMATS: [NetlistFormat, string, string][] = [
  ["bench", "Bench", ".bench"],
  ["verilog", "Verilog", ".v"],
  ["blif", "BLIF", ".blif"],
  ["vhdl", "Structural VHDL", ".vhd"],
];

const COLUMNS: Column<{ name: string; kind: string; width: number }>[] = [
  { title: "Name", class: "mono", cell: ({ name }) => name },
  { title: "Kind", cell: ({ kind }) => kind },
  { title: "Bits", class: "number", cell: ({ width }) => width },
];

export default function Netlist() {
  const scan = useSignal(false);
  const summary = design.value?.summary;
  if (!summary) return null;
  const { inputs, outputs, flip_flops, gates, depth } = summary;
  const rows = [
    ...inputs.map((port) => ({ ...port, kind: "input" })),
    ...outputs.map((port) => ({ ...port, kind: "output" })),
    ...flip_flops.map((name) => ({ name, kind: "flip-flop", width: 1 })),
  ];
  const insert_scan = scan.value && flip_flops.length > 0;
  return (
    <>
      <Figures
        of={{
          Gates: count(gates),
          "Flip-flops": count(flip_flops.length),
          "Most gates on a path": count(depth),
        }}
      />
      <div class="toolbar">
        {FORMATS.map(([format, label, extension]) => (
          <Download
            key={format}
            suffix={`${insert_scan ? "_scan" : "_gates"}${extension}`}
            content={() => run("convert", { format, insert_scan })}
          >
            {label}
          </Download>
        ))}
        {flip_flops.length > 0 && <CheckField label="Insert a scan chain" of={scan} />}
      </div>
      <Table
        label="Ports and flip-flops"
        columns={COLUMNS}
        rows={rows}
        selected={rows.findIndex(({ name }) => name === selection.spot.value?.name)}
        onSelect={({ name }) => selectNet(name)}
      />
    </>
  );
}
