// What a folder under views/ may add to the page, as the default export of its plugin.ts.
//
// Every plugin.ts is in the first download, and is read before the shell's state exists. So it
// imports only types, state/stored, state/fields, state/settings and state/design, and reaches
// everything else through `import()`.
import type { ComponentType } from "preact";
import type { FileKind, Setup, SourceFile } from "@wasm";

export type Lazy = () => Promise<{ default: ComponentType }>;

export const GROUPS = {
  fault: "One fault",
  tests: "Test set",
  design: "Design",
  methods: "Methods",
};

export interface View {
  /** Links carry it, so it never changes. */
  id: string;
  title: string;
  /** One sentence for a newcomer, shown above the view. */
  summary: string;
  /**
   * The views of `fault` are shown under the picked fault's verdict, and only once a fault is
   * picked.
   */
  group: keyof typeof GROUPS;
  /** Its place in the group. */
  order: number;
  load: Lazy;
  /** Whether it has a tab now. It may read signals. */
  shown?: () => boolean;
  /** By default any design that has no errors. */
  needs?: "vhdl" | "nothing";
  /** For a view of `fault`: whether it has something to show before one is picked. */
  withoutFault?: boolean;
  /** For a view of `fault`: whether the verdict would give its answer away. */
  hidesVerdict?: boolean;
  /** Whether it takes the fault list's room too. */
  wide?: boolean;
}

export interface GutterMark {
  line: number;
  /** A few characters. */
  text: string;
  title: string;
  tone: "good" | "bad" | "note";
  /** By default a click selects the line. */
  onClick?: () => void;
}

/**
 * The marks of the file at a position in the source, or null to leave it to coverage. It may read
 * signals.
 */
export type Gutter = (file: number) => GutterMark[] | null;

export interface Plugin {
  views: View[];
  /** Its part of every request's setup. It may read signals. */
  setup?: () => Partial<Setup>;
  /** Fields for the Options panel. */
  options?: { title: string; shown: () => boolean; load: Lazy }[];
  /** What to do with a dropped file that is not a design. */
  opens?: Partial<Record<FileKind, (file: SourceFile) => void | Promise<void>>>;
  /** Loaded the first time that `shown` holds. */
  gutter?: { shown: () => boolean; load: () => Promise<{ default: Gutter }> };
}
