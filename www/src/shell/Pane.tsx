// What every pane has: buttons to collapse and maximise it, and a handle to resize it.
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { classes } from "@/components/format";
import type { NumberKind } from "@/state/fields";
import type { Setting } from "@/state/stored";
import { type PaneId, collapse, expand, isNarrow, layout, maximised, stateOf } from "./layout";
import { closeBeside } from "./registry";

const NAMES: Record<PaneId, string> = {
  source: "source",
  faults: "fault list",
  view: "view",
  beside: "second view",
};

const ICONS = {
  collapse: "M3 8h10",
  maximise: "M9.5 2.5h4v4M13.5 2.5L9 7M6.5 13.5h-4v-4M2.5 13.5L7 9",
  restore: "M13 7H9V3M9 7l4.5-4.5M3 9h4v4M7 9l-4.5 4.5",
  close: "M3.5 3.5l9 9M12.5 3.5l-9 9",
  split: "M2 3h12v10H2zM8 3v10",
};

export function IconButton(props: {
  icon: keyof typeof ICONS;
  label: string;
  onClick: () => void;
}) {
  return (
    <button class="quiet icon" aria-label={props.label} title={props.label} onClick={props.onClick}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[props.icon]} />
      </svg>
    </button>
  );
}

function Buttons({ id }: { id: PaneId }) {
  const isMaximised = maximised.value === id;
  return (
    <div class="pane-buttons">
      {(isMaximised || !isNarrow.value) && (
        <IconButton
          icon={isMaximised ? "restore" : "maximise"}
          label={isMaximised ? "Show all panes" : `Maximise the ${NAMES[id]}`}
          onClick={() => (layout.maximised.value = isMaximised ? null : id)}
        />
      )}
      {id === "beside" ? (
        <IconButton icon="close" label="Close the second view" onClick={closeBeside} />
      ) : (
        !isMaximised && (
          <IconButton
            icon="collapse"
            label={`Collapse the ${NAMES[id]}`}
            onClick={() => collapse(id)}
          />
        )
      )}
    </div>
  );
}

interface Props {
  id: PaneId;
  /** What it is called while it is collapsed. */
  title: string;
  onClick?: (event: MouseEvent) => void;
  children: ComponentChildren;
}

/** Out of sight it stays mounted, so that the editor keeps its undo history. */
export function Pane({ id, title, onClick, children }: Props) {
  const state = stateOf(id);
  const ref = useRef<HTMLDivElement>(null);
  // The button that was pressed is gone, so its opposite takes the focus.
  const hadFocus = !!ref.current?.contains(document.activeElement);
  useLayoutEffect(() => {
    const opposite = state === "collapsed" ? ".rail" : ".pane-buttons > :last-child";
    if (hadFocus) ref.current?.querySelector<HTMLElement>(opposite)?.focus();
  }, [state]);
  return (
    <div
      ref={ref}
      class={classes("pane", `pane-${id}`, state)}
      hidden={state === "absent"}
      onClick={onClick}
    >
      {state === "collapsed" && (
        <button class="rail" aria-label={`Show the ${NAMES[id]}`} onClick={() => expand(id)}>
          {title}
        </button>
      )}
      {children}
      {state === "open" && <Buttons id={id} />}
    </div>
  );
}

const KEY_STEP = 2;

/** Stands after the pane whose share of the width it sets. */
export function Splitter({ after, share }: { after: PaneId; share: Setting<number, NumberKind> }) {
  const { min, max, fallback } = share.field;
  const moveTo = (to: number) => (share.value = Math.round(Math.max(min, Math.min(max, to))));
  const onPointerMove = ({ currentTarget, pointerId, clientX }: PointerEvent) => {
    const handle = currentTarget as HTMLElement;
    const pane = handle.previousElementSibling;
    if (!handle.hasPointerCapture(pointerId) || !pane) return;
    const { left } = pane.getBoundingClientRect();
    moveTo((100 * (clientX - left)) / (innerWidth - (after === "view" ? left : 0)));
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const now = share.value;
    const to = {
      ArrowLeft: now - KEY_STEP,
      ArrowRight: now + KEY_STEP,
      Home: min,
      End: max,
      Enter: fallback,
    }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    moveTo(to);
  };
  return (
    <div
      class="splitter"
      role="separator"
      aria-label={`Width of the ${NAMES[after]}`}
      aria-orientation="vertical"
      aria-valuenow={share.value}
      aria-valuemin={min}
      aria-valuemax={max}
      tabIndex={0}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={onPointerMove}
      onDblClick={() => moveTo(fallback)}
      onKeyDown={onKeyDown}
    />
  );
}
