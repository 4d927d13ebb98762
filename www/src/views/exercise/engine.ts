import type { Source } from "@wasm";

/** Requests run on a design. Those that bring their own experiment run on this one. */
export const NO_DESIGN: Source = { files: [{ name: "none.bench", text: "INPUT(a)\nOUTPUT(a)\n" }] };
