// What a chain has found out about each net, by one of its steps.
import type { FormulaView, Implication } from "@wasm";
import type { Note } from "../schematic/Schematic";

const meaningOf = (view: FormulaView, literal = 0) => view.variables[Math.abs(literal) - 1];

export const termOf = (view: FormulaView, literal?: number) => meaningOf(view, literal)?.term;

/** What holds after a step. A supposition, and all that came of it, ends with its depth. */
function literalsAfter(steps: Implication[], at: number): number[] {
  const standing: Implication[] = [];
  for (const step of steps.slice(0, at + 1)) {
    while ((standing.at(-1)?.depth ?? -1) > step.depth) standing.pop();
    standing.push(step);
  }
  return standing.flatMap(({ literals }) => literals);
}

/** The notes by the nets' terms, for the cycle that the step is about. */
export function notesAt(view: FormulaView, steps: Implication[], at: number) {
  const { literals = [], premises = [], is_conflict } = steps[at] ?? {};
  const frames = [...literals, ...premises].map((literal) => meaningOf(view, literal)?.frame ?? 0);
  const frame = Math.max(0, ...frames);
  const own = new Set([...literals, ...premises]);
  const notes = new Map<string, Note>();
  const add = (term: string, note: Note) => notes.set(term, { ...notes.get(term), ...note });

  const values = new Map<string, Partial<Record<string, string>>>();
  for (const literal of literalsAfter(steps, at)) {
    const meaning = meaningOf(view, literal);
    if (!meaning || ((meaning.frame ?? frame) !== frame && !own.has(literal))) continue;
    const { term, kind, rail } = meaning;
    if (kind === "differs" && literal > 0) add(term, { tone: "effect" });
    if ((kind !== "good" && kind !== "faulty") || (rail !== null && literal < 0)) continue;
    const value = String(Number(rail ?? literal > 0));
    values.set(term, { ...values.get(term), [kind]: value });
  }
  for (const [term, { good, faulty }] of values) {
    add(term, { text: faulty === undefined ? good : `${good ?? "?"}/${faulty}` });
    if (good && faulty && good !== faulty) add(term, { tone: "effect" });
  }
  for (const literal of premises)
    add(termOf(view, literal) ?? "", { tone: is_conflict ? "bad" : "note" });
  for (const literal of literals) add(termOf(view, literal) ?? "", { tone: "accent" });
  for (const { term, phrase } of view.variables)
    if (phrase && notes.has(term)) add(term, { title: `${term}: ${phrase.replaceAll("`", "")}` });
  return { notes, cycle: frame > 0 ? `Cycle ${frame}` : "" };
}
