// How many lines a text takes, worked out without laying it out, since a list may have 100,000 rows.

/** Allows for kerning and rounding. A line too many is a gap, but one too few would hide text. */
const MARGIN = 1.015;

/** Counts lines as `overflow-wrap: anywhere` breaks them, for a font as CSS writes it. */
export function lineCounter(font: string): (text: string, room: number) => number {
  const context = document.createElement("canvas").getContext("2d");
  if (context) context.font = font;
  const widths: number[] = [];
  const widthOf = (code: number) =>
    (widths[code] ??= MARGIN * (context?.measureText(String.fromCharCode(code)).width ?? 8));
  return (text, room) => {
    let [lines, used, word] = [text ? 1 : 0, 0, 0];
    for (let at = 0; at < text.length; at++) {
      const width = widthOf(text.charCodeAt(at));
      if (text[at] === " ") [used, word] = [used + word + width, 0];
      else {
        if (used > 0 && used + word + width > room) [lines, used] = [lines + 1, 0];
        if (word + width > room) [lines, word] = [lines + 1, 0];
        word += width;
      }
    }
    return lines;
  };
}
