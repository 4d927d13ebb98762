// Which bridges are meant. This is in the first download.
import type { BridgingOptions } from "@wasm";
import { integer, oneOf, text, typed } from "@/state/fields";
import { stored } from "@/state/stored";

export const bridging = stored("bridging", {
  /** Pairs of nets, with semicolons between. */
  pairs: typed("your nets to bridge", text()),
  sample: integer(100, 1, 10_000),
  kind: oneOf("all", "wired-and", "wired-or", "dominant"),
});

export const bridgingOptions = (): BridgingOptions => ({
  pairs: bridging.pairs.value.split(";").filter((pair) => pair.trim()),
  sample: bridging.sample.value,
  kinds: bridging.kind.value === "all" ? [] : [bridging.kind.value],
});

/** The two nets in the name of a bridge, for a drawing to keep in sight. None for another fault. */
export const bridgedNets = (fault: string | undefined) =>
  /^(?:wired-and|wired-or|dominant)\((.*)\)$/.exec(fault ?? "")?.[1]?.split(", ") ?? [];
