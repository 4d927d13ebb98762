import type { Plugin } from "@/shell/plugin";
import { settings } from "@/state/settings";
import { bridgingOptions } from "./state";

const isBridging = () => settings.model.value === "bridging";

export default {
  views: [],
  setup: () => (isBridging() ? { bridging: bridgingOptions() } : {}),
  options: [{ title: "Bridges", shown: isBridging, load: () => import("./Options") }],
} satisfies Plugin;
