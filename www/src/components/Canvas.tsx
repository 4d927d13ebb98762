import type { ComponentChildren, RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Download } from "./Download";
import { useSize } from "./hooks";

/** Smaller than this, text cannot be read, so the drawing scrolls instead. */
const LEAST_FIT = 0.72;
const MOST_FIT = 1.45;
const STYLES = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
  "opacity",
];

interface Props {
  label: string;
  width: number;
  height: number;
  /** The smallest scale at which it opens. */
  least?: number;
  /** The point to scroll to, if the drawing does not fit. */
  focus?: { x: number; y: number };
  onKeyDown?: (event: KeyboardEvent) => void;
  /** What stands in the strip below, beside the zoom buttons. */
  footer?: ComponentChildren;
  children: ComponentChildren;
}

/** The strip's height and the frame's borders. */
const [STRIP, BORDERS] = [33, 4];

/** How large a drawing may be, at full size, in a canvas that fills `element`. */
export function useRoom(element: RefObject<HTMLElement | null>) {
  const { width, height } = useSize(element);
  // In steps, so that dragging a divider does not lay it out anew at every pixel.
  const stepped = (length: number) => Math.max(0, length - BORDERS - ((length - BORDERS) % 8));
  return { width: stepped(width), height: stepped(height - STRIP) };
}

/** The drawing as a file that needs no style sheet. */
function standalone(svg: SVGSVGElement): string {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  const copies = copy.querySelectorAll("*");
  svg.querySelectorAll("*").forEach((element, index) => {
    const style = getComputedStyle(element);
    for (const name of STYLES) copies[index]?.setAttribute(name, style.getPropertyValue(name));
  });
  copy.style.background = getComputedStyle(svg).backgroundColor;
  return new XMLSerializer().serializeToString(copy);
}

/**
 * A drawing that fits its frame as far as it stays legible, and can be zoomed, dragged and saved.
 */
export function Canvas({
  label,
  width,
  height,
  least = LEAST_FIT,
  focus,
  onKeyDown,
  footer,
  children,
}: Props) {
  const frame = useRef<HTMLDivElement>(null);
  const svg = useRef<SVGSVGElement>(null);
  const room = useSize(frame);
  const [zoom, setZoom] = useState<number | "whole" | null>(null);
  const whole = Math.min(MOST_FIT, (room.width - 2) / width, (room.height - 2) / height);
  const scale = zoom === "whole" ? Math.max(0.05, whole) : (zoom ?? Math.max(least, whole));
  useLayoutEffect(() => {
    if (focus)
      frame.current?.scrollTo(focus.x * scale - room.width / 3, focus.y * scale - room.height / 2);
  }, [focus?.x, focus?.y, scale, width, height, room.width]);
  const drag = (event: PointerEvent) => {
    if (event.buttons === 1 && event.pointerType === "mouse")
      frame.current?.scrollBy(-event.movementX, -event.movementY);
  };
  return (
    <div class="canvas frame fill">
      <div
        class="paper"
        ref={frame}
        role="group"
        aria-label={label}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onPointerMove={drag}
      >
        <svg
          ref={svg}
          viewBox={`0 0 ${width} ${height}`}
          width={width * scale}
          height={height * scale}
          aria-hidden="true"
        >
          {children}
        </svg>
      </div>
      <div class="strip">
        <div class="legend">{footer}</div>
        <div class="buttons">
          <button aria-label="Zoom out" onClick={() => setZoom(Math.max(0.1, scale / 1.25))}>
            −
          </button>
          <button aria-label="Zoom in" onClick={() => setZoom(Math.min(4, scale * 1.25))}>
            +
          </button>
          <button onClick={() => setZoom("whole")}>Fit</button>
          <Download suffix=".svg" content={() => (svg.current ? standalone(svg.current) : "")}>
            SVG
          </Download>
        </div>
      </div>
    </div>
  );
}
