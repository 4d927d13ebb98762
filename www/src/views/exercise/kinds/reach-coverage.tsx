import { CheckField, NumberField } from "@/components/fields";
import { flag, integer, real } from "@/state/fields";
import { stored } from "@/state/stored";
import type { Kind } from ".";

const own = stored("author", {
  asGenerator: flag(true),
  percent: real(100, 0.1, 100),
  coverageRows: integer(10, 1, 10_000),
});

export default {
  id: "reach-coverage",
  title: "Reach a coverage",
  order: 20,
  views: [],
  Fields: () => (
    <div class="toolbar">
      <CheckField label="Match the generator's coverage and length" of={own.asGenerator} />
      {!own.asGenerator.value && (
        <>
          <NumberField label="Coverage in %" of={own.percent} />
          <NumberField label="Most rows" of={own.coverageRows} />
        </>
      )}
    </div>
  ),
  choices: () =>
    own.asGenerator.value ? {} : { percent: own.percent.value, rows: own.coverageRows.value },
} satisfies Kind;
