import type { RefObject } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";

/** An element's inner size, kept up to date. */
export function useSize(element: RefObject<HTMLElement | null>) {
  const [size, setSize] = useState({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const target = element.current;
    if (!target) return;
    const measure = () => {
      const [width, height] = [target.clientWidth, target.clientHeight];
      setSize((old) => (old.width === width && old.height === height ? old : { width, height }));
    };
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(target);
    measure();
    return () => {
      observer.disconnect();
    };
  }, [element]);
  return size;
}

const SPARE_ROWS = 8;
/** Browsers cap an element's height. A longer list scrolls faster than its scroll bar. */
const MOST_PIXELS = 8_000_000;

/**
 * Which of many rows of one height are in sight in a scrolling element. `header` is what sticks to
 * its top.
 */
export function useWindow(rows: number, rowHeight: number, header = 0) {
  const ref = useRef<HTMLDivElement>(null);
  const { height } = useSize(ref);
  const [scrolled, setScrolled] = useState(0);
  const [real, total] = [rows * rowHeight, Math.min(rows * rowHeight, MOST_PIXELS)];
  const speed = real > total ? (real - height) / (total - height) : 1;
  const top = Math.min(scrolled, Math.max(0, total + header - height));
  const first = Math.max(0, Math.floor((top * speed) / rowHeight) - SPARE_ROWS);
  const end = Math.min(rows, first + Math.ceil(height / rowHeight) + 2 * SPARE_ROWS);
  const before = Math.max(0, first * rowHeight - top * (speed - 1));
  return {
    scroller: {
      ref,
      onScroll: () => {
        setScrolled(ref.current?.scrollTop ?? 0);
      },
    },
    indices: Array.from({ length: Math.max(0, end - first) }, (_, offset) => first + offset),
    before: `${before}px`,
    after: `${Math.max(0, total - before - (end - first) * rowHeight)}px`,
    pageRows: Math.max(1, Math.floor((height - header) / rowHeight)),
    reveal(row: number) {
      const element = ref.current;
      if (!element || row < 0) return;
      const [y, now, room] = [
        row * rowHeight,
        element.scrollTop * speed,
        element.clientHeight - header - rowHeight,
      ];
      if (y >= now && y <= now + room) return;
      const isNear = y > now - room && y < now + 2 * room;
      element.scrollTop = (isNear ? (y < now ? y : y - room) : y - room / 2) / speed;
    },
  };
}

/** The row that a key moves to in a list, if it moves at all. */
export function stepped(
  event: KeyboardEvent,
  row: number,
  rows: number,
  pageRows: number,
): number | undefined {
  const steps: Partial<Record<string, number>> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: pageRows,
    PageUp: -pageRows,
    Home: -rows,
    End: rows,
  };
  const step = steps[event.key];
  if (step === undefined || rows === 0) return undefined;
  event.preventDefault();
  return Math.max(0, Math.min(rows - 1, row + step));
}
