// A formula as lines to show: a heading for each role, one for each gate or statement, and then its
// clauses.
import type { ClauseGroup, Cnf, Role } from "@wasm";

export const ROLES: Record<Role, { title: string; meaning: string }> = {
  activation: { title: "Activation", meaning: "the fault changes a value" },
  propagation: { title: "Propagation", meaning: "the difference reaches an output" },
  faulty: { title: "Faulty copy", meaning: "the gates after the fault, with primed names" },
  good: { title: "Good circuit", meaning: "each gate's consistent values" },
  constraint: { title: "Constraints", meaning: "values that are demanded" },
};

export type Line = { role: Role; clauses: number } | { group: ClauseGroup; clause?: number };

export interface Filter {
  roles: Role[];
  /** Only clauses before this one. */
  end: number;
  /** Only clauses that speak of one of these nets, if there are any. */
  nets: ReadonlySet<string>;
  text: string;
}

export const literalsOf = (cnf: Cnf, clause: number) =>
  cnf.literals.slice(cnf.clause_starts[clause], cnf.clause_starts[clause + 1]);

export function linesOf(cnf: Cnf, { roles, end, nets, text }: Filter): Line[] {
  const needle = text.trim().toLowerCase();
  const wanted = cnf.variables.map(
    (name, index) =>
      name.toLowerCase().includes(needle) && (nets.size === 0 || nets.has(cnf.nets[index] ?? "")),
  );
  const matches = (clause: number) =>
    (!needle && nets.size === 0) ||
    literalsOf(cnf, clause).some((literal) => wanted[Math.abs(literal) - 1]);
  const lines: Line[] = [];
  for (const role of roles) {
    const heading = { role, clauses: 0 };
    for (const group of cnf.groups) {
      let isFirst = true;
      for (
        let clause = group.first_clause;
        group.role === role && clause < Math.min(end, group.first_clause + group.clause_count);
        clause++
      ) {
        if (!matches(clause)) continue;
        if (heading.clauses++ === 0) lines.push(heading);
        if (isFirst && group.net !== null) lines.push({ group });
        lines.push({ group, clause });
        isFirst = false;
      }
    }
  }
  return lines;
}
