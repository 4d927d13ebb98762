import { coverage } from "@/editor/gutter";
import type { Gutter } from "@/shell/plugin";
import { shownReport } from "./state";

export default ((file) =>
  coverage(file, shownReport.value ?? undefined, "the self-test program")) satisfies Gutter;
