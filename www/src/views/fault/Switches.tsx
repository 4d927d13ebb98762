import type { Change, Stimuli, Wave } from "@wasm";
import { count } from "@/components/format";
import { useQuery } from "@/state/query";
import { setup } from "@/state/setup";

/** A circuit with more is set on its schematic, which shows the inputs that matter. */
const MOST_SWITCHES = 256;

/** A button for each bit that one row applies. */
export function Switches({
  stimuli,
  onChange,
}: {
  stimuli: Stimuli;
  onChange: (change: Change) => void;
}) {
  const { latest } = useQuery("waveform", { setup: setup.value, stimuli });
  const words = latest?.signals.filter(({ kind }) => kind === "input" || kind === "state") ?? [];
  const bits = words.reduce((sum, { nets }) => sum + nets.length, 0);
  if (bits > MOST_SWITCHES)
    return <p class="muted">Of the {count(bits)} input bits, set those on the schematic.</p>;
  const switches = ({ nets, good }: Wave) =>
    nets.map((name, bit) => (
      <button
        key={name}
        aria-label={name}
        aria-pressed={good[bit] === "X" ? "mixed" : good[bit] === "1"}
        title={name}
        onClick={() => onChange({ row: 1, name, value: good[bit] === "1" ? "0" : "1" })}
      >
        {good[bit]}
      </button>
    ));
  return (
    <div class="toolbar switches" role="group" aria-label="Inputs">
      {words.map((word) => (
        <div key={word.name} class="buttons">
          <span class="mono">{word.name}</span>
          {switches(word)}
        </div>
      ))}
    </div>
  );
}
