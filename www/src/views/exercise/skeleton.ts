/** Comments, strings and character literals, none of which starts a design unit. */
const INERT = /--.*|\/\*[^]*?\*\/|"[^"\n]*"|'.'/g;

/** A clause that begins what follows an architecture. */
const UNIT =
  /\b(?:architecture\s+(\w+)\s+of\s+(\w+)\s+is\b|entity\s+\w+\s+is\b|configuration\s+\w+\s+of\b|package\s+(?:body\s+)?\w+\s+is\b(?!\s+new\b))/gi;

/** The context clauses that stand last in `code`, and so belong to the next unit. */
const CONTEXT = /(?:^|;)((?:\s*(?:library|use|context)\s[^;]*;)*\s*)$/i;

/** VHDL with each architecture emptied, for a student to write. */
export function withoutBodies(text: string): string {
  const code = text.replace(INERT, (inert) => inert.replace(/./g, " "));
  const units = [...code.matchAll(UNIT)];
  const parts = units.map(({ index, 1: name, 2: entity }, at) => {
    const end = units[at + 1]?.index ?? text.length;
    if (name === undefined || entity === undefined) return text.slice(index, end);
    const context = CONTEXT.exec(code.slice(index, end))?.[1]?.trim() ?? "";
    const empty = `architecture ${name} of ${entity} is\nbegin\n  -- Your code goes here.\nend architecture;\n`;
    return (
      [empty, context && `${context}\n`].filter(Boolean).join("\n") +
      (end < text.length ? "\n" : "")
    );
  });
  return text.slice(0, units[0]?.index ?? text.length) + parts.join("");
}
