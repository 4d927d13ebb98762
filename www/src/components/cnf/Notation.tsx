import type { Cnf } from "@wasm";

/** Each sign with its meaning. One that has a pattern is explained only where it occurs. */
const SIGNS: [sign: string, meaning: string, pattern?: RegExp][] = [
  ["a′", "a in the faulty circuit"],
  ["a@2", "a in cycle 2"],
  ["a~3", "a step on the way to a"],
  ["diff(a)", "the effect passes a", /^diff\(/],
  ["steady(a)", "a holds still, with no hazard", /^steady\(/],
  ["next(a)", "what a takes at the clock", /next\(/],
  ["a#14", "a as line 14 leaves it", /#\d/],
  ["a.n", "the inverse of a", /\.n\b/],
  ["a=1", "a is 1, and not 0 or unknown", /=[01]$/],
];

/** The legend of the variables' names. */
export function Notation({ cnf }: { cnf: Cnf }) {
  const signs = SIGNS.filter(([, , it]) => !it || cnf.variables.some((name) => it.test(name)));
  return (
    <div class="legend notation" role="group" aria-label="Notation">
      {signs.map(([sign, meaning]) => (
        <span key={sign}>
          <code>{sign}</code> {meaning}
        </span>
      ))}
    </div>
  );
}
