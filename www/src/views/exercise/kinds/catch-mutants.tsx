import { CheckField, NumberField } from "@/components/fields";
import { design } from "@/state/design";
import { flag, integer, listOf, text } from "@/state/fields";
import { selection } from "@/state/selection";
import { abilities, settings } from "@/state/settings";
import { stored } from "@/state/stored";
import type { Kind } from ".";

const own = stored("author", {
  mutants: listOf(text(), 100),
  mutantCount: integer(8, 1, 100),
  mutantRows: integer(40, 1, 10_000),
  expects: flag(),
});

function Fields() {
  const [mutants, picked] = [own.mutants.value, selection.fault.value];
  return (
    <>
      <div class="toolbar">
        {mutants.length === 0 && <NumberField label="Mutants to draw" of={own.mutantCount} />}
        <NumberField label="Most rows" of={own.mutantRows} />
        <CheckField label="Students must also give the expected outputs" of={own.expects} />
      </div>
      <ul class="quarry">
        {mutants.map((name) => (
          <li key={name}>
            <code>{name}</code>{" "}
            <button
              class="quiet"
              aria-label={`Leave out ${name}`}
              onClick={() => (own.mutants.value = mutants.filter((other) => other !== name))}
            >
              ✕
            </button>
          </li>
        ))}
      </ul>
      {abilities().is_rtl ? (
        <div class="toolbar">
          <button
            disabled={picked === null || mutants.includes(picked)}
            onClick={() => (own.mutants.value = [...mutants, picked ?? ""])}
          >
            Add the picked mutant
          </button>
        </div>
      ) : (
        <p class="muted">To pick the mutants yourself, set the faults to RTL mutation.</p>
      )}
    </>
  );
}

export default {
  id: "catch-mutants",
  title: "Catch mutants with a testbench",
  order: 50,
  views: [],
  Fields,
  missing: () => design.value?.summary.language !== "vhdl" && "This kind needs a design in VHDL.",
  choices: () => ({
    mutants: own.mutants.value,
    count: own.mutantCount.value,
    rows: own.mutantRows.value,
    expects: own.expects.value,
  }),
  settings: () => ({ model: abilities().is_rtl ? settings.model.value : "mutation", scan: "none" }),
} satisfies Kind;
