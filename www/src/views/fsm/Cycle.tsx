// The order of the shift cycle, rearranged by dragging or with the arrow keys.
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ShiftPlan } from "@wasm";
import { options } from "./state";

const METHODS: Record<string, string> = {
  exact: "The cheapest of all cycles.",
  heuristic: "Found by a heuristic: a cheaper cycle may exist.",
  given: "Your order.",
};

export function Cycle({ plan, pending }: { plan: ShiftPlan | undefined; pending: boolean }) {
  const given = options.order.value;
  const order = given.length > 0 ? given : (plan?.order ?? []);
  const [picked, setPicked] = useState<string | null>(null);
  const list = useRef<HTMLOListElement>(null);
  const keepsFocus = useRef(false);
  const position = order.indexOf(picked ?? "");
  const moveTo = (place: number) => {
    if (picked === null || position < 0) return;
    options.order.value = order
      .toSpliced(position, 1)
      .toSpliced((place + order.length) % order.length, 0, picked);
  };
  // A button that is moved in the document loses the focus.
  useLayoutEffect(() => {
    if (keepsFocus.current) list.current?.querySelectorAll("button")[position]?.focus();
    keepsFocus.current = false;
  });
  const onKeyDown = (event: KeyboardEvent) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    keepsFocus.current = true;
    moveTo(position + step);
  };
  return (
    <>
      <ol class="cycle" aria-label="Shift cycle" aria-busy={pending} ref={list}>
        {order.map((name, place) => (
          <li
            key={name}
            onDragOver={(event) => event.preventDefault()}
            onDrop={() => moveTo(place)}
          >
            <button
              class="mono"
              draggable
              aria-pressed={name === picked}
              title="Drag it, or use the arrow keys"
              onFocus={() => setPicked(name)}
              onClick={() => setPicked(name)}
              onDragStart={(event) => {
                event.dataTransfer?.setData("text/x-state", name);
                setPicked(name);
              }}
              onKeyDown={onKeyDown}
            >
              {name}
            </button>
            <span aria-hidden="true">{place + 1 < order.length ? "→" : "↺"}</span>
          </li>
        ))}
      </ol>
      <div class="toolbar">
        <button disabled={position < 0} onClick={() => moveTo(position - 1)}>
          Earlier
        </button>
        <button disabled={position < 0} onClick={() => moveTo(position + 1)}>
          Later
        </button>
        <button
          disabled={!plan}
          onClick={() => (options.order.value = plan?.states.map(({ name }) => name) ?? [])}
        >
          Use the natural order
        </button>
        <button disabled={given.length === 0} onClick={() => (options.order.value = [])}>
          Find the cheapest
        </button>
        <span class="muted">{pending ? "Working…" : plan && METHODS[plan.method]}</span>
      </div>
    </>
  );
}
