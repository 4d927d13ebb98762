import { design } from "@/state/design";
import { oneOf } from "@/state/fields";
import { abilities } from "@/state/settings";
import { stored } from "@/state/stored";

export const options = stored("rtl", { strategy: oneOf("at-once", "bit-by-bit") });

export const STRATEGIES = {
  "at-once": "All bits at once",
  "bit-by-bit": "Bit by bit (Zolotorevich)",
};

export const isRtlModel = () => design.value?.summary.language === "vhdl" && abilities().is_rtl;
