// Faults in their author's terms. A name identifies a fault; a description is only ever shown.
import { computed } from "@preact/signals";
import { query } from "./query";
import { selection } from "./selection";
import { setup } from "./setup";

/** The listed faults, with their groups. */
export const described = query("describe-faults", () => ({ setup: setup.value }));

const positions = computed(
  () => new Map(described.value.result?.names.map((name, index) => [name, index])),
);

export const descriptionOf = (fault: string) =>
  described.value.result?.descriptions[positions.value.get(fault) ?? -1];

/** The picked fault, which need not be in the list. */
export const pickedDescription = query("describe-faults", () => {
  const fault = selection.fault.value;
  return fault === null ? null : { setup: setup.value, faults: [fault] };
});
