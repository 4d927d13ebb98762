// Heights where the page flows instead of filling its window: when it is narrow, and when its frame
// follows its content.
import type { RefObject } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { FRAME_HEIGHT, HEIGHT_MESSAGE } from "@/share/embedding";
import { isFitted } from "./mode";

/** Of a drawing or a list. */
const [LEAST_HEIGHT, USUAL_HEIGHT, MOST_HEIGHT] = [180, 340, 480];

/** The parts that take `--room` in styles/flowing.css. */
const FLEXIBLE = ":scope > .shrink, .stack > .fill:not(:has(.fill))";

/** Calls `measure` whenever `element` changes size. Doing so a frame later lets it set sizes. */
function watch(element: Element, measure: () => void) {
  const later = () => requestAnimationFrame(measure);
  const observer = new ResizeObserver(later);
  observer.observe(element);
  addEventListener("resize", later);
  return () => {
    observer.disconnect();
    removeEventListener("resize", later);
  };
}

/**
 * Sets `--room`, the height at which a view's drawings and lists let it end on the first screen. A
 * view that is longer in any case gets the usual height.
 */
export function useRoom(ref: RefObject<HTMLElement | null>, isFlowing: boolean) {
  useLayoutEffect(() => {
    const view = ref.current;
    if (!view || !isFlowing) return;
    const measure = () => {
      const parts = [...view.querySelectorAll<HTMLElement>(FLEXIBLE)];
      const end = view.lastElementChild?.getBoundingClientRect().bottom ?? 0;
      const taken = parts.reduce((sum, part) => sum + part.getBoundingClientRect().height, 0);
      const screen = isFitted ? FRAME_HEIGHT : document.documentElement.clientHeight;
      const margin = parseFloat(getComputedStyle(view).paddingBottom) + 2;
      const left = Math.floor((screen - (end + scrollY - taken) - margin) / parts.length);
      const room = parts.length === 0 || left < LEAST_HEIGHT ? USUAL_HEIGHT : left;
      view.style.setProperty("--room", `${Math.min(room, MOST_HEIGHT, view.clientWidth)}px`);
    };
    const stops = [view, document.body].map((element) => watch(element, measure));
    return () => stops.forEach((stop) => stop());
  }, [ref, isFlowing]);
}

/** Tells the element that holds this frame how high the page is. */
export function reportHeight() {
  if (!isFitted) return;
  const report = () => {
    const height = Math.ceil(document.body.getBoundingClientRect().height);
    parent.postMessage({ type: HEIGHT_MESSAGE, height }, "*");
  };
  // Not through `watch`: a frame that is out of sight gets no animation frames.
  new ResizeObserver(report).observe(document.body);
}
