import { nameColumn } from "../names";

/** Padding, and the word that says what kind of signal it is. */
const AROUND = 56;
const USUAL_SHARE = 0.45;

/** The names of a waveform `width` wide. They may also take what its `traces` leave free. */
export function laneNames(names: string[], width: number, traces: number) {
  const column = nameColumn(names, Math.max(USUAL_SHARE * width, width - traces) - AROUND);
  return { width: `${column.width + AROUND}px`, labels: column.labels };
}
