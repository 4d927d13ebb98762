import { useLayoutEffect, useRef } from "preact/hooks";

interface Props {
  label: string;
  class: string;
  tabs: { id: string; title: string; hint?: string }[];
  current: string | undefined;
  onSelect: (id: string) => void;
}

/** One stop for the Tab key, with the arrow keys moving within. */
export function Tabs({ label, class: style, tabs, current, onSelect }: Props) {
  const ref = useRef<HTMLDivElement>(null);
  // Only the row of tabs scrolls, not the page around it.
  useLayoutEffect(() => {
    const [row, tab] = [ref.current, ref.current?.querySelector('[aria-selected="true"]')];
    if (!row || !tab) return;
    const [outer, inner] = [row.getBoundingClientRect(), tab.getBoundingClientRect()];
    row.scrollLeft += Math.min(inner.left - outer.left, Math.max(0, inner.right - outer.right));
  }, [current]);
  const onKeyDown = (event: KeyboardEvent) => {
    const at = tabs.findIndex(({ id }) => id === current);
    const moves: Partial<Record<string, number>> = {
      ArrowRight: at + 1,
      ArrowLeft: at - 1 + tabs.length,
      Home: 0,
      End: tabs.length - 1,
    };
    const next = (moves[event.key] ?? NaN) % tabs.length;
    if (!tabs[next]) return;
    event.preventDefault();
    onSelect(tabs[next].id);
    ((event.currentTarget as Element).children[next] as HTMLElement).focus();
  };
  return (
    <div ref={ref} class={`tabs ${style}`} role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {tabs.map(({ id, title, hint }) => (
        <button
          key={id}
          role="tab"
          title={hint}
          aria-selected={id === current}
          tabIndex={id === current ? 0 : -1}
          onClick={() => onSelect(id)}
        >
          {title}
        </button>
      ))}
    </div>
  );
}
