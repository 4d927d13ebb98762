import { computed } from "@preact/signals";
import type { Setup } from "@wasm";
import { plugins } from "@/shell/registry";
import { assignments, items, settings } from "./settings";

/** The settings as the engine takes them, with each plug-in's part. */
export const setup = computed(() =>
  plugins.reduce<Setup>((all, plugin) => ({ ...all, ...plugin.setup?.() }), {
    model: settings.model.value,
    scan: settings.scan.value,
    init: settings.init.value === "default" ? null : settings.init.value,
    seed: settings.seed.value,
    observe: items(settings.observe.value),
    set: assignments(settings.set.value),
    fault_list: settings.faultList.value,
    allow_illegal: settings.allowIllegal.value,
  }),
);

/** Changes only when the setup's content does. */
export const setupKey = computed(() => JSON.stringify(setup.value));
