// Bringing a line into sight without moving the page around the editor.
import { EditorView } from "@codemirror/view";

/** Marks a request as ours. The cursor's own scrolling may move the page. */
const MARGIN = 31;

/** The editor obeys once it has measured its lines: after a change of file, or when it is shown. */
export const bringIntoSight = (position: number) =>
  EditorView.scrollIntoView(position, { yMargin: MARGIN });

export const scrollingAlone = EditorView.scrollHandler.of((view, { head }, { yMargin }) => {
  if (yMargin !== MARGIN) return false;
  const [{ top }, scroller] = [view.lineBlockAt(head), view.scrollDOM];
  const offset = top - scroller.scrollTop;
  if (offset < 0 || offset > scroller.clientHeight - MARGIN)
    scroller.scrollTop = top - scroller.clientHeight / 3;
  return true;
});
