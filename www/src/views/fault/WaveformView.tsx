import { Empty } from "@/components/basics";
import { PatternDownloads } from "@/components/Exports";
import { Waveform } from "@/components/waveform/Waveform";
import { explanation } from "@/state/selection";
import { setup } from "@/state/setup";
import { stimuliOf } from "@/state/tests";

export default function WaveformView() {
  const { result } = explanation.value;
  if (!result) return null;
  if (result.patterns === 0) return <Empty>There is no test to show.</Empty>;
  return (
    <>
      <Waveform fault={result.fault} stimuli={stimuliOf(result.table)} />
      <div class="toolbar">
        <PatternDownloads
          table={result.table}
          setup={setup.value}
          formats={["table", "vhdl-testbench"]}
        />
      </div>
    </>
  );
}
