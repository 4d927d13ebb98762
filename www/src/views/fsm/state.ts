// The user's choices, and the questions to the engine that follow from them.
import { computed, signal } from "@preact/signals";
import type { PlanShift, ShiftedDesign, Source } from "@wasm";
import { listOf, oneOf, text, typed } from "@/state/fields";
import { query } from "@/state/query";
import { settings } from "@/state/settings";
import { editSource, files, source } from "@/state/source";
import { stored } from "@/state/stored";

export const options = stored("fsm", {
  machine: text(),
  /** Empty asks for the cheapest. */
  order: listOf(text(), 128),
  encoding: oneOf("source", "binary", "gray", "one-hot", "search", "given"),
  codes: typed("your codes", text()),
  model: oneOf("published", "minimised", "unminimised"),
  input: text("Sh"),
});

export const machines = query("machines", () => ({}));

/** The chosen register if the design has it, or else its first machine. */
export const machine = computed(() => {
  const list = machines.value.result;
  const named =
    list && [...list.machines, ...list.others].find(({ name }) => name === options.machine.value);
  return (named ?? list?.machines[0])?.name;
});

const lastApplied = signal<{ result: ShiftedDesign; before: Source } | null>(null);

/** The rewrite that the source now is, so that the view does not go on to offer a second one. */
export const applied = computed(() => {
  const last = lastApplied.value;
  const isPresent = last?.result.files.every(({ name, text }) =>
    files.value.some((file) => file.name === name && file.text === text),
  );
  return isPresent ? last : null;
});

export function apply(result: ShiftedDesign) {
  lastApplied.value = { result, before: source.peek() };
  editSource(result.files, `Added ${result.input}.`);
}

export function takeBack() {
  const last = applied.peek();
  if (last) editSource(last.before.files ?? [], `Removed ${last.result.input}.`);
}

function planRequest(): PlanShift | null {
  if (!machine.value || applied.value) return null;
  return {
    machine: machine.value,
    order: options.order.value,
    encoding: options.encoding.value === "given" ? options.codes.value : options.encoding.value,
    model: options.model.value,
    seed: settings.seed.value,
  };
}

export const planned = query("plan-shift", planRequest);

/** It is given the plan's cycle and codes, so that nothing is searched twice. */
export const shifted = query("add-shift", () => {
  const [request, plan] = [planRequest(), planned.value.result];
  if (!request || !plan) return null;
  const encoding = plan.states.map(({ code }) => code).join(",");
  return {
    plan: { ...request, order: plan.order, encoding },
    input: options.input.value.trim() || "Sh",
  };
});
