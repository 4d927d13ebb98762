import { selection } from "@/state/selection";
import type { Kind } from ".";

export default {
  id: "find-test",
  title: "Find a test for a fault",
  order: 10,
  views: [],
  Fields: () => (
    <p>
      Students find a test for the picked fault <code>{selection.fault.value}</code>, or say that it
      has none.
    </p>
  ),
  missing: () => selection.fault.value === null && "Pick a fault in the list first.",
  choices: () => ({ fault: selection.fault.value }),
} satisfies Kind;
