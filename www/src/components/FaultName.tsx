import type { ComponentChildren } from "preact";
import { descriptionOf, pickedDescription } from "@/state/descriptions";
import { selection } from "@/state/selection";
import { Message } from "./basics";
import "./fault-name.css";

/** What a listed fault is, to stand beside its name. */
export function FaultDescription({ of }: { of: string | undefined }) {
  return (
    <span class="fault-description muted">
      <Message of={descriptionOf(of ?? "")} />
    </span>
  );
}

/** The picked fault, for a heading's row. `children` follow its name. */
export function PickedFault({ children }: { children?: ComponentChildren }) {
  const { names, descriptions } = pickedDescription.value.result ?? {};
  return (
    <>
      <h2 class="mono fault-title">{names?.[0] ?? selection.fault.value}</h2>
      {children}
      <span class="fault-description">
        <Message of={descriptions?.[0]} />
      </span>
    </>
  );
}
