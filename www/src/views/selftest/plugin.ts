import type { Plugin } from "@/shell/plugin";
import { options, shownReport } from "./state";

export default {
  views: [
    {
      id: "self-test",
      title: "Self-test",
      summary: "Describe a processor's instructions, and evolve a program with which it tests itself.",
      group: "methods",
      order: 50,
      wide: true,
      needs: "vhdl",
      load: () => import("./SelfTest"),
    },
  ],
  gutter: { shown: () => shownReport.value !== null, load: () => import("./gutter") },
  opens: {
    isa: async (file) => {
      options.description.value = file;
      (await import("@/shell/registry")).showView("self-test");
    },
  },
} satisfies Plugin;
