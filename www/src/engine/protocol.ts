// What the page and an engine worker say to each other.
import type { Operations, Problem, Progress, RecordingOptions, Source, Summary } from "@wasm";

export type Name = keyof Operations;
export type RequestOf<N extends Name> = Operations[N]["request"];
export type ResultOf<N extends Name> = Operations[N]["result"];

/** A source that has been read. It has a summary unless a problem is an error. */
export interface Checked {
  summary: Summary | null;
  problems: Problem[];
  /** The entities or modules that could be the top. */
  tops: string[];
}

/** A member's lines to the others of its team, by rank. Its own place is empty. */
export type Team = (MessagePort | null)[];

export type Work =
  | { kind: "check" }
  | { kind: "open"; name: string; bytes: Uint8Array }
  | { kind: "record"; file: File; options: RecordingOptions }
  | { kind: "run"; operation: Name; request: unknown; team?: Team };

export type Command = "stop" | "pause" | "resume" | "drop";

export type ToWorker =
  | { module: WebAssembly.Module }
  /** The source is sent only when it differs from the one before. */
  | { id: number; work: Work; source?: Source }
  | { id: number; command: Command };

export type FromWorker = { id: number } & (
  | { event: "busy" | "dropped" }
  | { event: "progress"; progress: Progress }
  | { event: "done"; result: unknown }
  | { event: "refused"; problems: Problem[] }
  | { event: "crashed"; reason: string }
);
