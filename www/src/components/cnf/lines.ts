// A formula as lines to show: a heading for each role, for each equation of the source and for each
// gate, and then the gate's clauses.
import type { ClauseGroup, Cnf, FormulaEquations, Role, SourceEquation } from "@wasm";

export const ROLES: Record<Role, { title: string; meaning: string }> = {
  activation: { title: "Activation", meaning: "the fault changes a value" },
  propagation: { title: "Propagation", meaning: "the difference reaches an output" },
  faulty: { title: "Faulty copy", meaning: "the gates after the fault, with primed names" },
  good: { title: "Good circuit", meaning: "each gate's consistent values" },
  constraint: { title: "Constraints", meaning: "values that are demanded" },
};

export interface EquationLine {
  equation: SourceEquation;
  frame: number | null;
  clauses: number;
}

export type Line =
  | { role: Role; clauses: number }
  | EquationLine
  | { group: ClauseGroup; clause?: number; isStated?: boolean };

export interface Filter {
  roles: Role[];
  /** Only clauses before this one. */
  end: number;
  /** Only clauses that speak of one of these nets, if there are any. */
  nets: ReadonlySet<string>;
  text: string;
  /** Only these clauses. */
  only?: ReadonlySet<number>;
}

export const literalsOf = (cnf: Cnf, clause: number) =>
  cnf.literals.slice(cnf.clause_starts[clause], cnf.clause_starts[clause + 1]);

export function linesOf(cnf: Cnf, equations: FormulaEquations, filter: Filter): Line[] {
  const { roles, end, nets, only } = filter;
  // A keyboard has no prime.
  const plain = (text: string) => text.toLowerCase().replaceAll("′", "'");
  const needle = plain(filter.text.trim());
  const wanted = cnf.variables.map((name, index) => {
    const net = cnf.nets[index] ?? "";
    return [name, net].some((it) => plain(it).includes(needle)) && (!nets.size || nets.has(net));
  });
  const matches = (clause: number) =>
    (!only || only.has(clause)) &&
    ((!needle && nets.size === 0) ||
      literalsOf(cnf, clause).some((literal) => wanted[Math.abs(literal) - 1]));
  const groups = cnf.groups
    .map((group, index) => ({ group, place: equations.of_group[index] ?? -1 }))
    .sort((a, b) => (a.group.frame ?? 0) - (b.group.frame ?? 0) || a.place - b.place);
  // A gate of VHDL has its place from its equation, or has none of its own.
  const isVhdl = equations.list.length > 0;
  const lines: Line[] = [];
  for (const role of roles) {
    const heading = { role, clauses: 0 };
    let above: EquationLine | undefined;
    for (const { group, place } of groups.filter(({ group }) => group.role === role)) {
      const [equation, { frame, first_clause, clause_count }] = [equations.list[place], group];
      const clauses = Array.from({ length: clause_count }, (_, at) => first_clause + at).filter(
        (clause) => clause < end && matches(clause),
      );
      if (clauses.length === 0) continue;
      if (heading.clauses === 0) lines.push(heading);
      heading.clauses += clauses.length;
      if (!equation) above = undefined;
      else if (above?.equation !== equation || above.frame !== frame)
        lines.push((above = { equation, frame, clauses: 0 }));
      if (above) above.clauses += clauses.length;
      if (group.net !== null)
        lines.push({ group, isStated: isVhdl && ["good", "faulty"].includes(role) });
      for (const clause of clauses) lines.push({ group, clause });
    }
  }
  return lines;
}
