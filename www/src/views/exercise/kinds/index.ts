// The lecturer's side of each kind of exercise: one file here, found without registration. Its
// marking and the student's sheet are the engine's, in src/api/exercise/kinds/.
import type { ComponentType } from "preact";
import type { Model, Scan, SourceFile } from "@wasm";

export interface Kind {
  /** The engine's name for it. */
  id: string;
  title: string;
  order: number;
  /** What students may use unless the lecturer says otherwise. */
  views: string[];
  /** Whether the student's source files are the answer. */
  isWritten?: boolean;
  Fields: ComponentType;
  /** What the lecturer has still to do, if anything. It may read signals, as may those below. */
  missing?: () => string | false;
  /** The engine's `Choices` for this kind. */
  choices: () => unknown;
  /** The settings that it needs, whatever the page's are. */
  settings?: () => { model?: Model; scan?: Scan };
  /** What students get in place of the lecturer's files. */
  files?: () => SourceFile[];
}

export const KINDS = Object.values(
  import.meta.glob<Kind>("./*.tsx", { eager: true, import: "default" }),
).sort((a, b) => a.order - b.order);
