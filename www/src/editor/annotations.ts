// What is drawn over the text: problems, the selection, views' marks and the gutter.
import type { Diagnostic } from "@codemirror/lint";
import { RangeSet, type RangeValue, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView, GutterMarker, gutter } from "@codemirror/view";
import type { Location, Problem } from "@wasm";
import { plainly } from "@/components/wording";
import type { GutterMark } from "@/shell/plugin";
import type { Mark } from "@/state/selection";

export const lineAt = (doc: Text, line: number) => doc.line(Math.max(1, Math.min(line, doc.lines)));

export function offsetAt(doc: Text, line: number, column: number): number {
  const { from, to } = lineAt(doc, line);
  return Math.min(from + column - 1, to);
}

function rangeOf(doc: Text, { line, column, end_line, end_column }: Location) {
  const from = offsetAt(doc, line, column);
  return { from, to: Math.max(from, offsetAt(doc, end_line, end_column)) };
}

export function diagnosticsOf(doc: Text, file: string, problems: Problem[]): Diagnostic[] {
  return problems.flatMap(({ location, severity, message, help }) =>
    location?.file === file
      ? [
          {
            ...rangeOf(doc, location),
            severity,
            message: plainly(help ? `${message}\n${help}` : message),
          },
        ]
      : [],
  );
}

/** A set of ranges that is replaced as a whole, and follows edits in between. */
function replaceable<T extends RangeValue>() {
  const replace = StateEffect.define<RangeSet<T>>();
  const field = StateField.define<RangeSet<T>>({
    create: () => RangeSet.of<T>([]),
    update: (set, { effects, changes }) =>
      effects.find((effect) => effect.is(replace))?.value ?? set.map(changes),
  });
  return { replace, field };
}

const decorations = replaceable<Decoration>();
const markers = replaceable<Marker>();

export function showHighlights(
  doc: Text,
  lines: Record<string, number | undefined>,
  marks: Mark[],
) {
  const ofLines = Object.entries(lines).flatMap(([name, line]) =>
    line ? [Decoration.line({ class: name }).range(lineAt(doc, line).from)] : [],
  );
  const ofMarks = marks.flatMap(({ location, tone, title }) => {
    const { from, to } = rangeOf(doc, location);
    return from < to
      ? [
          Decoration.mark({
            class: `marked ${tone}`,
            attributes: title ? { title: plainly(title) } : {},
          }).range(from, to),
        ]
      : [];
  });
  return decorations.replace.of(Decoration.set([...ofLines, ...ofMarks], true));
}

class Marker extends GutterMarker {
  readonly mark: GutterMark;

  constructor(mark: GutterMark) {
    super();
    this.mark = mark;
  }

  override toDOM() {
    const { text: textContent, title, tone } = this.mark;
    return Object.assign(document.createElement("span"), {
      textContent,
      title: plainly(title),
      className: `gutter-mark ${tone}`,
    });
  }
}

export function showGutter(doc: Text, marks: GutterMark[]) {
  const ranges = marks
    .filter(({ line }) => line <= doc.lines)
    .map((mark) => new Marker(mark).range(lineAt(doc, mark.line).from));
  return markers.replace.of(RangeSet.of(ranges, true));
}

export function annotations(selectLine: (line: number) => void) {
  const click = (view: EditorView, { from }: { from: number }) => {
    const marker = view.state.field(markers.field).iter(from);
    if (marker.from === from && marker.value?.mark.onClick) marker.value.mark.onClick();
    else selectLine(view.state.doc.lineAt(from).number);
    return true;
  };
  return [
    decorations.field,
    markers.field,
    EditorView.decorations.from(decorations.field),
    gutter({
      class: "mark-gutter",
      markers: (view) => view.state.field(markers.field),
      domEventHandlers: { click },
    }),
  ];
}
