import type { Plugin } from "@/shell/plugin";
import { results } from "@/state/experiment";
import { abilities, settings } from "@/state/settings";
import { search } from "./state";

// Saved weights are a test set, which other views show too.
results.subscribe(({ weights }) => {
  if (weights) import("./run").catch(() => undefined);
});

export default {
  views: [
    {
      id: "weights",
      title: "Input weights",
      summary:
        "Evolve how often each input is 1, so that random vectors test the circuit without scan.",
      group: "tests",
      action: "own",
      order: 50,
      wide: true,
      load: () => import("./Weights"),
    },
  ],
  setup: () => ({ sequence: { depth: search.depth.value || null } }),
  options: [
    {
      title: "Without scan",
      shown: () => settings.scan.value === "none" && abilities().is_stuck_line,
      load: () => import("./Options"),
    },
  ],
} satisfies Plugin;
