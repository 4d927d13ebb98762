// Beside each line, its number of faults or their coverage. Each click picks the line's next fault.
import { plural } from "@/components/format";
import { coverage } from "@/editor/gutter";
import type { GutterMark } from "@/shell/plugin";
import { openView, showView } from "@/shell/registry";
import { selectFault, selectLine, selection } from "@/state/selection";
import { faultList, testSet } from "@/state/tests";

function pickNext(file: number, line: number, names: string[]) {
  selectLine({ file, line });
  selectFault(names[(names.indexOf(selection.fault.value ?? "") + 1) % names.length] ?? null);
  if (openView.peek()?.group !== "fault") showView("equations");
}

export default function marks(file: number): GutterMark[] {
  const list = faultList.value.result;
  const byLine = new Map<number, string[]>();
  list?.names.forEach((name, index) => {
    const line = list.lines[index];
    if (line && list.files[index] === file)
      byLine
        .set(line, byLine.get(line) ?? [])
        .get(line)
        ?.push(name);
  });
  const counted = ([line, { length }]: [number, string[]]): GutterMark => ({
    line,
    text: String(length),
    title: plural(length, "fault"),
    tone: "note",
  });
  return (testSet.value ? coverage(file) : [...byLine].map(counted)).map((mark) => ({
    ...mark,
    title: `${mark.title}. Click to pick one, and again for the next.`,
    onClick: () => pickNext(file, mark.line, byLine.get(mark.line) ?? []),
  }));
}
