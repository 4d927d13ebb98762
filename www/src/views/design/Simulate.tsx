import type { Change } from "@wasm";
import { Problems } from "@/components/basics";
import { PatternDownloads } from "@/components/Exports";
import { NumberField, OpenButton, SelectField } from "@/components/fields";
import { Waveform } from "@/components/waveform/Waveform";
import { changeList, withChanges } from "@/state/changes";
import { integer, namedText, optional } from "@/state/fields";
import { useQuery } from "@/state/query";
import { INITIAL_STATES, settings } from "@/state/settings";
import { setup } from "@/state/setup";
import { design } from "@/state/design";
import { stored } from "@/state/stored";
import { run } from "@/state/task";
import { stimuliOf } from "@/state/tests";
import { replacing } from "@/state/undo";

/** A link starts this simulation unasked. */
const MOST_RANDOM_ROWS = 5000;

const own = stored("simulate", {
  rows: integer(20, 1, MOST_RANDOM_ROWS),
  file: optional(namedText),
  changes: changeList(),
});

export default function Simulate() {
  const { init, seed, allow_illegal } = setup.value;
  const plain = { scan: "none", init } as const;
  const { latest, problems } = useQuery("simulate", {
    patterns: own.file.value,
    random: own.rows.value,
    seed,
    init,
    allow_illegal,
  });
  const inputs = design.value?.summary.inputs.map(({ name }) => name) ?? [];
  const changes = own.changes.value.filter(
    ({ row, name }) => row <= (latest?.rows ?? 0) && inputs.includes(name),
  );
  const stimuli = { ...stimuliOf(latest?.table ?? ""), changes };
  const change = (one: Change) => (own.changes.value = withChanges(own.changes.value, [one]));
  const use = (file: typeof own.file.value) =>
    replacing(
      file ? `Opened ${file.name} in place of your inputs.` : "Went back to random rows.",
      () => ([own.file.value, own.changes.value] = [file, []]),
    );
  const table = async () => (await run("respond", { setup: plain, stimuli })).table;
  const wrong = changes.length > 0 ? undefined : latest?.mismatches[0];
  return (
    <>
      <div class="toolbar">
        {!own.file.value && <NumberField label="Random rows" of={own.rows} />}
        {!own.file.value && <NumberField label="Seed" of={settings.seed} />}
        {!!design.value?.summary.flip_flops.length && (
          <SelectField label="First state" of={settings.init} options={INITIAL_STATES} />
        )}
        {own.file.value ? (
          <button onClick={() => use(null)}>Stop using {own.file.value.name}</button>
        ) : (
          <OpenButton onOpen={use}>Open patterns…</OpenButton>
        )}
        {changes.length > 0 && (
          <button
            class="quiet"
            onClick={() => replacing("Took back your changes.", () => (own.changes.value = []))}
          >
            Undo my changes
          </button>
        )}
      </div>
      <Problems of={[...problems, ...(latest?.warnings ?? [])]} />
      {wrong && (
        <p class="callout">
          In row {wrong.row}, the table expects {wrong.output} = {wrong.expected}, and the design
          gives {wrong.actual}.
        </p>
      )}
      {latest && <Waveform setup={plain} stimuli={stimuli} onChange={change} />}
      {latest && (
        <div class="toolbar">
          <PatternDownloads
            table={table}
            setup={plain}
            formats={["vcd", "table", "vhdl-testbench", "verilog-testbench"]}
          />
        </div>
      )}
    </>
  );
}
