// What the views of the Methods group share: they choose their own fault model, and lead to the
// fault views.
import { batch } from "@preact/signals";
import type { DelayOptions, Model, Setup, TestReport } from "@wasm";
import { VerdictBadge } from "@/components/basics";
import { showView } from "@/shell/registry";
import { selectFault } from "@/state/selection";
import { settings } from "@/state/settings";
import { setup } from "@/state/setup";
import { generateTests, testSet } from "@/state/tests";

/** The user's setup, as it will be once `model` is chosen. */
export const setupFor = (model: Model, delay: DelayOptions): Setup => ({
  ...setup.value,
  model,
  scan: "full",
  fault_list: null,
  delay,
});

export const reportOn = (model: Model) =>
  testSet.value?.setup.model === model ? testSet.value.report : undefined;

function choose(model: Model) {
  if (settings.model.value !== model) selectFault(null);
  settings.model.value = model;
  settings.scan.value = "full";
  settings.faultList.value = null;
}

export function generateFor(model: Model) {
  batch(() => {
    choose(model);
  });
  return generateTests();
}

function show(model: Model, fault: string) {
  batch(() => {
    choose(model);
    selectFault(fault);
    showView("delay-path");
  });
}

/** A link to a fault. */
export function FaultLink({
  model,
  fault,
  label = fault,
}: {
  model: Model;
  fault: string;
  label?: string;
}) {
  return (
    <button
      class="link mono"
      title={fault}
      onClick={() => {
        show(model, fault);
      }}
    >
      {label}
    </button>
  );
}

/** The verdict at a position of the report, in the words of its kind of test. */
export function Outcome({ report, index }: { report: TestReport | undefined; index: number }) {
  const [verdict, kind, details] = [
    report?.verdicts[index],
    report?.kinds[index],
    report?.details[index],
  ];
  if (!verdict) return null;
  return (
    <>
      <VerdictBadge verdict={verdict}>{kind === "" ? verdict : kind}</VerdictBadge> {details}
    </>
  );
}
