// A pattern table to fill in: bits to click, or text to type, paste or drop.
import { useState } from "preact/hooks";
import type { TableForm } from "@wasm";
import { TextArea } from "@/components/fields";
import { classes, plural } from "@/components/format";
import { problemsOf } from "@/engine/refused";
import { useDrop } from "@/shell/drop-target";
import { pickFiles, readFiles } from "@/shell/read-files";
import { notifyOf } from "@/state/notices";
import { enter } from "@/state/stored";
import { run } from "@/state/task";
import { replacing } from "@/state/undo";
import { type Grid, MOST_GRID_ROWS, blankRow, blankRows } from "./grid";
import { columnsOf, readGrid, writeGrid } from "./grid";
import { answer } from "./work";

const FLIPPED: Record<string, string> = { "0": "1", "1": "0", X: "0" };
/** An expected output may also be left unchecked. */
const CYCLED: Record<string, string> = { ...FLIPPED, "1": "X" };

const isWaveform = ({ name }: File) => /\.vcd$/i.test(name);
const isRows = (file: File) => isWaveform(file) || /\.(pat|test|csv|tsv|txt)$/i.test(file.name);

async function tableOf(file: File, form: TableForm): Promise<string | undefined> {
  const patterns = (await readFiles([file]))[0]?.file;
  if (!patterns || !isWaveform(file)) return patterns?.text;
  const { table, warnings } = await run("simulate", { patterns });
  notifyOf(warnings);
  // What the design answered is not what a testbench expected.
  const inputs = table.replace(/\s*\|.*/g, "").replace(/^#.*\n/gm, "");
  const grid = readGrid({ ...form, outputs: [] }, inputs);
  const unchecked = blankRow(form).slice(form.inputs.length);
  return grid
    ? writeGrid(
        form,
        grid.map((row) => [...row, ...unchecked]),
      )
    : inputs;
}

async function take(file: File | undefined, form: TableForm) {
  try {
    const table = file && (await tableOf(file, form));
    if (file && table) replacing(`Opened ${file.name}.`, () => (answer.rows.value = table));
  } catch (thrown) {
    notifyOf(problemsOf(thrown));
  }
}

interface Props {
  form: TableForm;
  /** The row whose values are drawn below, counted from 0. */
  row: number;
  onRow: (row: number) => void;
}

function Bits({ form, grid, row, onRow }: Props & { grid: Grid }) {
  const columns = columnsOf(form);
  const set = (changed: Grid) => enter(answer.rows, writeGrid(form, changed));
  const style = (at: number) => classes("mono", at === form.inputs.length && "divided");
  const bit = (cells: string[], index: number, at: number, place: number) => {
    const [cell = "", name = ""] = [cells[at], columns[at]?.name];
    const next = (at < form.inputs.length ? FLIPPED : CYCLED)[cell.charAt(place)] ?? "0";
    const flipped = cell.slice(0, place) + next + cell.slice(place + 1);
    const label = cell.length > 1 ? `${name} bit ${cell.length - 1 - place}` : name;
    return (
      <button
        key={place}
        class={`bit bit-${cell.charAt(place)}`}
        aria-label={`${label} in row ${index + 1}: ${cell.charAt(place)}`}
        onClick={() => set(grid.with(index, cells.with(at, flipped)))}
      >
        {cell.charAt(place)}
      </button>
    );
  };
  return (
    <div class="frame bit-grid" role="group" aria-label="Your rows" tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th scope="col">{form.is_sequence ? "Cycle" : "Row"}</th>
            {columns.map(({ name }, at) => (
              <th key={at} scope="col" class={style(at)}>
                {at < form.inputs.length ? name : `expect ${name}`}
              </th>
            ))}
            <td />
          </tr>
        </thead>
        <tbody>
          {grid.map((cells, index) => (
            <tr
              key={index}
              class={classes(index === row && grid.length > 1 && "current")}
              onFocusIn={() => onRow(index)}
              onClick={() => onRow(index)}
            >
              <th scope="row">{index + 1}</th>
              {cells.map((cell, at) => (
                <td key={at} class={style(at)}>
                  {Array.from(cell, (_, place) => bit(cells, index, at, place))}
                </td>
              ))}
              <td class="last">
                {grid.length > 1 && (
                  <button
                    class="quiet"
                    aria-label={`Remove row ${index + 1}`}
                    onClick={() => set(grid.toSpliced(index, 1))}
                  >
                    ✕
                  </button>
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export const shownRows = (form: TableForm) =>
  answer.rows.value.trim() ? answer.rows.value : blankRows(form);

export function Rows({ form, row, onRow }: Props) {
  const [wantsText, setWantsText] = useState(false);
  const grid = readGrid(form, shownRows(form));
  useDrop(([file, ...others]) => {
    const isTaken = !!file && others.length === 0 && isRows(file);
    if (isTaken) void take(file, form);
    return isTaken;
  });
  const add = (rows: Grid) => {
    const inputs = rows.at(-1)?.slice(0, form.inputs.length) ?? [];
    const added = [...inputs, ...blankRow(form).slice(inputs.length)];
    enter(answer.rows, writeGrid(form, [...rows, added]));
    onRow(rows.length);
  };
  const switchEditor = () => {
    enter(answer.rows, shownRows(form));
    setWantsText(!wantsText);
  };
  const isText = wantsText || !grid;
  return (
    <>
      {isText ? (
        <div class="stack" onFocusIn={() => (wantsText ? undefined : switchEditor())}>
          <TextArea label="Your rows" of={answer.rows} rows={7} placeholder={blankRows(form)} />
        </div>
      ) : (
        <Bits form={form} grid={grid} row={row} onRow={onRow} />
      )}
      <div class="toolbar">
        {!isText && form.most_rows > 1 && (
          <button
            disabled={grid.length >= Math.min(form.most_rows, MOST_GRID_ROWS)}
            onClick={() => add(grid)}
          >
            Add a row
          </button>
        )}
        {grid && (
          <button class="quiet" onClick={switchEditor}>
            {isText ? "Click the bits" : "Type or paste"}
          </button>
        )}
        {form.most_rows > 2 && (
          <button
            class="quiet"
            onClick={() => void pickFiles(false).then(([it]) => take(it, form))}
          >
            {form.takes_waveform ? "Open a table or a VCD…" : "Open a table…"}
          </button>
        )}
        {grid && form.most_rows > 1 && (
          <span class="muted">
            {grid.length} of {plural(form.most_rows, "row")}
          </span>
        )}
      </div>
    </>
  );
}
