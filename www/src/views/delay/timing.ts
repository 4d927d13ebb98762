import type { TimeTest } from "@wasm";
import { explanation } from "@/state/selection";
import { setup } from "@/state/setup";
import { gateDelays } from "./state";

/** The request that plays the picked fault's test, if it has one. */
export function timingRequest(): TimeTest | null {
  const found = explanation.value.result;
  if (!found?.patterns) return null;
  return {
    setup: { ...setup.value, delay: { ...setup.value.delay, delays: gateDelays() } },
    fault: found.fault,
  };
}
