import type { Cnf, FormulaView } from "@wasm";
import { selectNet, selectedNets } from "@/state/selection";
import { classes } from "../format";
import { plainly } from "../wording";
import { literalsOf } from "./lines";

const MOST_LITERALS = 200;

export function Clause({ cnf, view, clause }: { cnf: Cnf; view: FormulaView; clause: number }) {
  const literals = literalsOf(cnf, clause);
  if (literals.length === 0)
    return <span class="muted">the empty clause, which nothing satisfies</span>;
  const shown = literals.slice(0, MOST_LITERALS).map((literal, index) => {
    const variable = Math.abs(literal) - 1;
    const [net, value] = [cnf.nets[variable], cnf.solution?.[variable]];
    const phrase = view.variables[variable]?.phrase;
    const title = [
      `Variable ${variable + 1}${value === undefined ? "" : ` = ${Number(value)}`}`,
      phrase && `Net ${net ?? ""}: ${plainly(phrase)}`,
    ];
    return (
      <span key={index}>
        {index > 0 && <span class="muted"> ∨ </span>}
        <span
          class={classes(
            "literal",
            value === literal > 0 && "holds",
            selectedNets.value.has(net ?? "") && "selected",
          )}
          title={title.filter(Boolean).join("\n")}
          onClick={() => {
            if (net) selectNet(net);
          }}
        >
          {literal < 0 && "¬"}
          {cnf.variables[variable]}
        </span>
      </span>
    );
  });
  return (
    <>
      {shown}
      {literals.length > MOST_LITERALS && ` ∨ ${literals.length - MOST_LITERALS} more`}
    </>
  );
}
