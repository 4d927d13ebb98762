import { SelectField, TextField } from "@/components/fields";
import { oneOf, text } from "@/state/fields";
import { selection } from "@/state/selection";
import { items } from "@/state/settings";
import { stored } from "@/state/stored";
import type { Kind } from ".";

const own = stored("author", {
  ask: oneOf("scoap", "cop", "collapsing", "search", "simulation", "dictionary"),
  nets: text(),
  algorithm: oneOf("podem", "d"),
  guidance: oneOf("first", "scoap"),
  bits: text(),
});

const asks = (...asked: (typeof own.ask.value)[]) => asked.includes(own.ask.value);

function Fields() {
  return (
    <div class="toolbar">
      <SelectField
        label="Ask for"
        of={own.ask}
        options={{
          scoap: "SCOAP of some nets",
          cop: "COP of some nets",
          collapsing: "The lengths of the fault lists",
          search: "The decisions of a search for the picked fault",
          simulation: "The faults that a row detects",
          dictionary: "The essential rows of a test",
        }}
      />
      {asks("scoap", "cop") && <TextField label="Nets" of={own.nets} placeholder="m, y" />}
      {asks("search") && (
        <>
          <SelectField
            label="Algorithm"
            of={own.algorithm}
            options={{ podem: "PODEM", d: "D-algorithm" }}
          />
          <SelectField
            label="Guidance"
            of={own.guidance}
            options={{ first: "First input", scoap: "SCOAP" }}
          />
        </>
      )}
      {asks("simulation", "dictionary") && (
        <TextField
          label="Rows"
          of={own.bits}
          placeholder="Drawn from the seed"
          hint="Such as 1010, 0111."
        />
      )}
    </div>
  );
}

export default {
  id: "work-it-out",
  title: "Work an algorithm by hand",
  order: 60,
  views: [],
  Fields,
  settings: () => ({ model: "stuck-at", scan: "full" }),
  missing: () =>
    asks("search")
      ? selection.fault.value === null && "Pick a fault in the list first."
      : asks("scoap", "cop") && items(own.nets.value).length === 0 && "Name the nets first.",
  choices: () => ({
    [own.ask.value]: {
      nets: items(own.nets.value),
      fault: selection.fault.value,
      algorithm: own.algorithm.value,
      guidance: own.guidance.value,
      rows: items(own.bits.value),
    },
  }),
} satisfies Kind;
