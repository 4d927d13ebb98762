// The chosen testability measure of each net, and how hot that makes it.
import { computed } from "@preact/signals";
import type { NetMeasures, Setup } from "@wasm";
import { query } from "@/state/query";
import { setup } from "@/state/setup";
import { testability } from "./state";

interface Measure {
  title: string;
  /** The symbols that its derivations start with. */
  symbols: RegExp;
  text: (net: NetMeasures) => string;
  /** Larger where the net is harder to test. */
  hardness: (net: NetMeasures) => number;
}

export const cost = (value: number | null) =>
  value === null ? "∞" : value < 1e5 ? String(value) : value.toExponential(0).replace("+", "");

export const probability = (share: number) =>
  share > 0 && share < 0.001 ? share.toExponential(1) : String(Number(share.toFixed(3)));

const weight = (value: number | null) => value ?? Infinity;

function scoap(title: string, symbols: RegExp, of: (net: NetMeasures) => (number | null)[]) {
  const hardness = (net: NetMeasures) => {
    const [zero = 0, one = 0, seen = 0] = of(net).map(weight);
    return Math.max(zero, one) + seen;
  };
  return { title, symbols, text: (net: NetMeasures) => of(net).map(cost).join(","), hardness };
}

export const MEASURES: Record<typeof testability.measure.value, Measure> = {
  scoap: scoap("SCOAP: CC0, CC1, CO", /^C/, ({ cc0, cc1, co }) => [cc0, cc1, co]),
  cc0: scoap("CC0: cost of a 0", /^CC0/, ({ cc0 }) => [cc0]),
  cc1: scoap("CC1: cost of a 1", /^CC1/, ({ cc1 }) => [cc1]),
  co: scoap("CO: cost of seeing it", /^CO/, ({ co }) => [co]),
  cycles: scoap("Sequential SCOAP: SC0, SC1, SO", /^S/, ({ sc0, sc1, so }) => [sc0, sc1, so]),
  p1: {
    title: "COP: probability of a 1",
    symbols: /^P/,
    text: ({ p1 }) => probability(p1),
    hardness: ({ p1 }) => -Math.min(p1, 1 - p1),
  },
  observability: {
    title: "COP: observability",
    symbols: /^O/,
    text: ({ observability }) => probability(observability),
    hardness: ({ observability }) => -observability,
  },
};

export const measure = () => MEASURES[testability.measure.value];

export const isCop = () => ["p1", "observability"].includes(testability.measure.value);

export const measuredSetup = (): Setup => ({
  init: setup.value.init,
  seed: setup.value.seed,
  scan: testability.withoutScan.value ? "none" : "full",
});

export const measures = query("measures", () => ({
  setup: measuredSetup(),
  ranking: isCop() ? ("cop" as const) : ("scoap" as const),
  hardest: 20,
}));

/**
 * Each net by name, with its heat from 0 for the easiest to 1 for the hardest. Heat goes by rank,
 * since a few nets can be thousands of times harder than the rest.
 */
export const heated = computed(() => {
  const [nets, { hardness }] = [measures.value.latest?.nets ?? [], measure()];
  const levels = [...new Set(nets.map(hardness))].sort((a, b) => a - b);
  const heats = new Map(levels.map((level, rank) => [level, rank / (levels.length - 1 || 1)]));
  return new Map(nets.map((net) => [net.name, { net, heat: heats.get(hardness(net)) ?? 0 }]));
});
