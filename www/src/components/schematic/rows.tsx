// Which row of a test the drawings show. Blocks and gates share it, so it stays when a block opens.
import { signal } from "@preact/signals";
import type { Stimuli } from "@wasm";

const chosen = signal<{ row: number; of: string } | null>(null);

/** The row that the reader has chosen for this test, if any, and the way to choose one. */
export function rowOf(stimuli: Stimuli | undefined, fault: string | null | undefined) {
  const of = JSON.stringify([stimuli, fault]);
  return {
    row: chosen.value?.of === of ? chosen.value.row : undefined,
    goTo: (row: number) => void (chosen.value = { row, of }),
  };
}

export function CycleSlider({
  row,
  rows,
  goTo,
}: {
  row: number;
  rows: number;
  goTo: (row: number) => void;
}) {
  if (rows < 2) return null;
  return (
    <div class="buttons cycles">
      <button aria-label="Earlier" disabled={row <= 1} onClick={() => goTo(row - 1)}>
        ‹
      </button>
      <input
        type="range"
        aria-label="Cycle"
        min={1}
        max={rows}
        value={row}
        onInput={(event) => goTo(event.currentTarget.valueAsNumber)}
      />
      <button aria-label="Later" disabled={row >= rows} onClick={() => goTo(row + 1)}>
        ›
      </button>
      <span>
        Cycle {row} of {rows}
      </span>
    </div>
  );
}
