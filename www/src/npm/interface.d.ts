import type { Operations as All, Problem, Progress, Source, SourceFile, Summary } from "@wasm";

export type {
  Problem,
  Progress,
  Setup,
  Source,
  SourceFile,
  Summary,
  TestReport,
  Verdict,
} from "@wasm";

/** What `Design.run` can do, by name. */
export type Operations = Pick<
  All,
  | "faults"
  | "generate"
  | "grade"
  | "explain"
  | "simulate"
  | "diagnose"
  | "convert"
  | "export-patterns"
>;

export interface RunOptions {
  onProgress?: (progress: Progress) => void;
  /** Ends the run early, with what it has found. */
  signal?: AbortSignal;
}

/** A circuit that has been read and checked. */
export interface Design {
  summary: Summary;
  warnings: Problem[];
  /**
   * Runs on the calling thread, and yields to its event loop some forty times a second. Rejects
   * with `Refused`.
   */
  run<Name extends keyof Operations>(
    operation: Name,
    request?: Operations[Name]["request"],
    options?: RunOptions,
  ): Promise<Operations[Name]["result"]>;
  /** Gives the design's memory back now, not at some later garbage collection. */
  free(): void;
}

/** Why a design could not be read or a request was refused. */
export class Refused extends Error {
  readonly problems: Problem[];
}

/** Reads VHDL files in any order, or a netlist. Rejects with `Refused`. */
export function load(source: Source): Promise<Design>;

/** A file's text, from UTF-8, UTF-16 or a legacy code page. Rejects with `Refused`. */
export function decode(name: string, bytes: Uint8Array): Promise<SourceFile>;
