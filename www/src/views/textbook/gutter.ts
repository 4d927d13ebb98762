// Beside each line, the measure of its hardest net.
import type { NetMeasures } from "@wasm";
import type { GutterMark } from "@/shell/plugin";
import { selectNet } from "@/state/selection";
import { heated, measure } from "./measures";

const MOST_MARKS = 3000;

export default function marks(file: number): GutterMark[] {
  const hardest = new Map<number, { net: NetMeasures; heat: number }>();
  for (const entry of heated.value.values()) {
    const { line } = entry.net;
    if (line && entry.net.file === file && entry.heat >= (hardest.get(line)?.heat ?? 0))
      hardest.set(line, entry);
  }
  const hottestFirst = [...hardest.values()].sort((a, b) => b.heat - a.heat).slice(0, MOST_MARKS);
  return hottestFirst
    .sort((a, b) => a.net.line - b.net.line)
    .map(({ net, heat }) => ({
      line: net.line,
      text: measure().text(net),
      title: `${measure().title}, of this line's hardest net, ${net.name}. Click for the working.`,
      tone: heat > 2 / 3 ? "bad" : heat > 1 / 3 ? "note" : "good",
      onClick: () => selectNet(net.name),
    }));
}
