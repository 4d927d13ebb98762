import { CheckField } from "@/components/fields";
import { flag } from "@/state/fields";
import { selection } from "@/state/selection";
import { stored } from "@/state/stored";
import type { Kind } from ".";
import { EXTRAS } from "../state";

const { personal } = stored("author", { personal: flag(true) });

export default {
  id: "name-fault",
  title: "Name the fault in a device",
  order: 30,
  views: [EXTRAS.faultList],
  Fields: () => (
    <>
      <CheckField label="Draw each student's fault from their name" of={personal} />
      {!personal.value && (
        <p>
          Every device has the picked fault <code>{selection.fault.value}</code>.
        </p>
      )}
    </>
  ),
  missing: () =>
    !personal.value && selection.fault.value === null && "Pick a fault in the list first.",
  choices: () => ({ fault: personal.value ? null : selection.fault.value }),
} satisfies Kind;
