// Where a student answers. The engine's sheet says which parts an exercise has.
import { useId, useState } from "preact/hooks";
import type { Device, Quarry, Question, Sheet, TableForm } from "@wasm";
import { Empty, SourceLink } from "@/components/basics";
import { CheckField } from "@/components/fields";
import { classes } from "@/components/format";
import { PatternTable } from "@/components/PatternTable";
import { Schematic } from "@/components/schematic/Schematic";
import { Waveform } from "@/components/waveform/Waveform";
import { design } from "@/state/design";
import { selection } from "@/state/selection";
import { Counterexample } from "./Counterexample";
import "./exercise.css";
import { readGrid } from "./grid";
import { Rows, shownRows } from "./Rows";
import { answer, isMarkOld, mark, sheet } from "./work";

const MOST_SUGGESTIONS = 2000;

const stimuliOf = (text: string) => ({ patterns: { name: "the rows", text } });

const valueOf = (key: string) => answer.values.value.find(({ name }) => name === key)?.value ?? "";

function Field({ of: { key, label, suggestions } }: { of: Question }) {
  const [list, picked] = [useId(), selection.fault.value];
  const set = (value: string) => {
    const others = answer.values.value.filter(({ name }) => name !== key);
    answer.values.value = [...others, { name: key, value }];
  };
  return (
    <>
      <label class="field grow question">
        <span>{label}</span>
        <input
          type="text"
          class="mono"
          list={list}
          spellcheck={false}
          autocapitalize="off"
          value={valueOf(key)}
          onInput={({ currentTarget }) => set(currentTarget.value)}
        />
      </label>
      <datalist id={list}>
        {suggestions.slice(0, MOST_SUGGESTIONS).map((value) => (
          <option key={value} value={value} />
        ))}
      </datalist>
      {picked !== null && picked !== valueOf(key) && suggestions.includes(picked) && (
        <button onClick={() => set(picked)}>Answer {picked}</button>
      )}
    </>
  );
}

/** The device's responses beside a good circuit's, and the good circuit in the chosen row. */
function DeviceLog({ of: { good, observed } }: { of: Device }) {
  const outputs = (table: string) =>
    table
      .trim()
      .split("\n")
      .map((line) => line.split("|")[1]?.trim().split(/\s+/) ?? []);
  const [[names = [], ...wanted], [, ...seen]] = [outputs(good), outputs(observed)];
  const wrongIn = (row: number) =>
    names.flatMap((name, at) => {
      const [should = "", is = ""] = [wanted[row]?.[at], seen[row]?.[at]];
      const fails = Array.from(should).some((bit, place) => /01|10/.test(bit + is.charAt(place)));
      return fails ? [`${name} should be ${should}`] : [];
    });
  const [row, setRow] = useState(() =>
    Math.max(
      0,
      seen.findIndex((_, index) => wrongIn(index).length > 0),
    ),
  );
  const result = (_: string, index: number) =>
    wrongIn(index).length > 0 ? (
      <span class="fails">✗ {wrongIn(index).join(", ")}</span>
    ) : (
      <span class="muted">passes</span>
    );
  return (
    <div class="answer-parts">
      <PatternTable
        table={observed}
        extra={[{ title: "The device", cell: result }]}
        selected={row}
        onSelect={setRow}
        height={10}
      />
      <div class="stack drawing">
        <p class="muted">A good circuit in row {row + 1}:</p>
        <Schematic stimuli={stimuliOf(good)} row={row + 1} />
      </div>
    </div>
  );
}

function Mutants({ of }: { of: Quarry[] }) {
  const caught = isMarkOld.value ? [] : (mark.value?.caught ?? []);
  return (
    <ul class="quarry" aria-label="Mutants">
      {of.map(({ name, location }, at) => (
        <li key={name}>
          {at < caught.length && (
            <span class={classes("badge", caught[at] ? "good" : "bad")}>
              {caught[at] ? "✓ caught" : "missed"}
            </span>
          )}{" "}
          <code>{name}</code> <SourceLink location={location} />
        </li>
      ))}
    </ul>
  );
}

function Table({ form, of: { fault, may_claim, quarry } }: { form: TableForm; of: Sheet }) {
  const [chosen, setRow] = useState(Infinity);
  const text = shownRows(form);
  const count = readGrid(form, text)?.length;
  const row = Math.min(chosen, (count ?? 1) - 1);
  const isWaves = form.is_sequence || quarry.length > 0;
  // Where the student must say what the outputs are, a drawing would tell.
  const isDrawn = form.outputs.length === 0 && count !== 0 && !!design.value;
  const claims = may_claim && answer.noTest.value;
  return (
    <div class="answer-parts">
      <div class="stack">
        {!claims && <Rows form={form} row={row} onRow={setRow} />}
        {may_claim && <CheckField label="This fault has no test" of={answer.noTest} />}
      </div>
      <div class="stack drawing">
        {quarry.length > 0 && <Mutants of={quarry} />}
        {isDrawn && isWaves && <Waveform fault={fault ?? undefined} stimuli={stimuliOf(text)} />}
        {isDrawn && !isWaves && (
          <Schematic
            fault={fault ?? undefined}
            stimuli={stimuliOf(text)}
            row={count ? row + 1 : undefined}
          />
        )}
      </div>
    </div>
  );
}

export default function Answer() {
  const [present, counterexample] = [sheet.value, mark.value?.counterexample ?? []];
  if (!present) return null;
  const { table, questions, device, is_personal } = present;
  if (is_personal && !answer.name.value.trim())
    return <Empty>Type your name above and press Enter. Your problem is drawn from it.</Empty>;
  if (counterexample.length > 0) return <Counterexample of={counterexample} />;
  if (!table && questions.length === 0)
    return <Empty>Your answer is the source. Edit it, and then press Check.</Empty>;
  return (
    <>
      {questions.length > 0 && (
        <div class="toolbar">
          {questions.map((question) => (
            <Field key={question.key} of={question} />
          ))}
        </div>
      )}
      {device && <DeviceLog key={device.observed} of={device} />}
      {table && <Table form={table} of={present} />}
    </>
  );
}
