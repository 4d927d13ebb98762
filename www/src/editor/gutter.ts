// What stands beside each line: a plug-in's marks or, once there are tests, the line's coverage.
import { effect, signal } from "@preact/signals";
import { allowed } from "@/shell/allowed";
import type { Gutter, GutterMark } from "@/shell/plugin";
import { plugins } from "@/shell/registry";
import { testSet } from "@/state/tests";

/** Beyond this, only the lines that miss a fault are marked, which keeps a large netlist quick. */
const MOST_MARKS = 3000;

const loaded = plugins.flatMap(({ gutter }) => {
  if (!gutter) return [];
  const marks = signal<Gutter | null>(null);
  effect(() => {
    if (gutter.shown() && !marks.peek())
      void gutter.load().then((module) => (marks.value = module.default));
  });
  return [{ shown: gutter.shown, marks }];
});

/** `whose` names the patterns or the program that `report` is of. */
export function coverage(
  file: number,
  report = testSet.value?.report,
  whose = `the patterns ${testSet.value?.from() ?? ""}`,
): GutterMark[] {
  const counts = new Map<number, { detected: number; untestable: number; undecided: number }>();
  report?.verdicts.forEach((verdict, fault) => {
    const line = report.list.lines[fault];
    if (!line || report.list.files[fault] !== file) return;
    const count = counts.get(line) ?? { detected: 0, untestable: 0, undecided: 0 };
    count[verdict]++;
    counts.set(line, count);
  });
  const shown = [...counts].filter(
    ([, count]) => counts.size <= MOST_MARKS || count.untestable + count.undecided > 0,
  );
  return shown.slice(0, MOST_MARKS).map(([line, { detected, untestable, undecided }]) => {
    const total = detected + untestable + undecided;
    return {
      line,
      text: `${detected}/${total}`,
      title: `${detected} of this line's ${total} faults detected by ${whose}${untestable ? `, ${untestable} untestable` : ""}`,
      tone: undecided ? "bad" : untestable ? "note" : "good",
    };
  });
}

export function gutterMarks(file: number): GutterMark[] {
  if (!allowed.value.verdicts) return [];
  return (
    loaded.map(({ shown, marks }) => (shown() ? marks.value?.(file) : null)).find(Boolean) ??
    coverage(file)
  );
}
