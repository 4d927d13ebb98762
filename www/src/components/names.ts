// A column of names: as wide as they need, and where they must be cut, still different.
import { shorten } from "./format";

/** Of the 12 px fixed-width font. */
const LETTER = 7.3;
const FEWEST_LETTERS = 10;

const groupsOf = (names: string[], label: (name: string) => string) => {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const group = groups.get(label(name));
    if (group) group.push(name);
    else groups.set(label(name), [name]);
  }
  return [...groups.values()];
};

/** For names that end alike: the stretch that best tells them apart, and then their end. */
function apart(names: string[], most: number): (name: string) => string {
  const width = Math.floor((most - 2) / 2);
  const from = (start: number) => (name: string) =>
    name.length <= most
      ? name
      : `${start > 0 ? "…" : ""}${name.slice(start, start + width)}…${name.slice(width + 2 - most)}`;
  const longest = names.reduce((length, name) => Math.max(length, name.length), 0);
  let best = { label: from(0), different: 0 };
  for (let start = 0; start < longest && best.different < names.length; start++) {
    const different = new Set(names.map(from(start))).size;
    if (different > best.different) best = { label: from(start), different };
  }
  return best.label;
}

/** A label of at most `most` letters for each name. A name loses its start, unless that is what differs. */
export function labelsOf(names: string[], most: number): Map<string, string> {
  const end = (name: string) => shorten(name, most);
  return new Map(
    groupsOf([...new Set(names)], end).flatMap((alike) => {
      const label = alike.length > 1 ? apart(alike, most) : end;
      return alike.map((name) => [name, label(name)] as const);
    }),
  );
}

/** The labels of a column that may take `room` pixels, and the pixels that they take. */
export function nameColumn(names: string[], room: number) {
  const longest = names.reduce((length, name) => Math.max(length, name.length), 6);
  const letters = Math.min(longest, Math.max(FEWEST_LETTERS, Math.floor(room / LETTER)));
  return { width: Math.ceil(letters * LETTER), labels: labelsOf(names, letters) };
}
