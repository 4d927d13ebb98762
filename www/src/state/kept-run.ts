// A long run whose result is saved with the experiment: in its draft and its project file, though
// not in a link.
import { effect, signal, untracked } from "@preact/signals";
import type { Location, Problem, Sample, Tally, TestReport } from "@wasm";
import type { Name, RequestOf, ResultOf } from "@/engine/protocol";
import { fingerprint } from "@/share/fingerprint";
import { packJson, unpackJson } from "@/share/link";
import { opened, results } from "./experiment";
import { type Field, flag, isRecord, listOf, oneOf, optional, real, record, text } from "./fields";
import { notify } from "./notices";
import { source } from "./source";
import { Task } from "./task";

const MOST_BYTES = 64_000_000;

export const anyNumber = real(0, -Infinity, Infinity);

export const many = <T>(item: Field<T>) => listOf(item, Infinity);

/** A value that has what the views read of it. It keeps whatever else the engine gave it. */
export function having<T extends object>(shape: { [K in keyof T]?: Field<unknown> }): Field<T> {
  const fields = Object.entries(shape as Record<string, Field<unknown>>);
  const fits = (raw: unknown) =>
    isRecord(raw) && fields.every(([key, field]) => field.read(raw[key]) !== undefined);
  return { fallback: {} as T, read: (raw) => (fits(raw) ? (raw as T) : undefined) };
}

export const problemList = many(
  having<Problem>({
    severity: oneOf("error", "warning"),
    message: text(),
    help: optional(text()),
    location: optional(having<Location>({ file: text(), line: anyNumber })),
  }),
);

export const tally = having<Tally>({
  total: anyNumber,
  detected: anyNumber,
  untestable: anyNumber,
  undecided: anyNumber,
});

export const testReport = having<TestReport>({
  faults: tally,
  coverage: anyNumber,
  patterns: anyNumber,
  table: text(),
  list: record({ names: many(text()), files: many(anyNumber), lines: many(anyNumber) }),
  verdicts: many(oneOf("detected", "untestable", "undecided")),
  first_rows: many(anyNumber),
  potentially_detected: many(anyNumber),
  kinds: many(text()),
  details: many(text()),
  warnings: problemList,
  stopped: flag(),
});

const sampleList = many(record<Sample>({ series: text(), values: many(anyNumber), text: text() }));

interface Options<N extends Name> {
  /** Drafts and project files carry it, so it never changes. */
  key: string;
  result: Field<ResultOf<N>>;
  request: Field<RequestOf<N>>;
  /** The series that are drawn after the run has ended. */
  series: string[];
  /** Called for a result that comes back and is still of the present design. */
  onRestore?: (result: ResultOf<N>, request: RequestOf<N>) => void;
}

export class KeptRun<N extends Name> extends Task<N> {
  /** What the run on show was started with, since the fields may have changed. */
  readonly request = signal<RequestOf<N> | null>(null);
  readonly #options: Options<N>;

  constructor(operation: N, options: Options<N>) {
    super(operation);
    this.#options = options;
    let experiment = -1;
    effect(() => {
      if (experiment === opened.value) return;
      experiment = opened.value;
      // After the task has let go of the experiment before.
      queueMicrotask(() => untracked(() => this.#restore()));
    });
  }

  override async start(request: RequestOf<N>) {
    const [of, { key, series }] = [fingerprint(source.peek()), this.#options];
    this.request.value = request;
    const result = await super.start(request);
    if (result === null) return null;
    const samples = this.samples.peek().filter((sample) => series.includes(sample.series));
    const packed = packJson({ of, request, result, samples }, MOST_BYTES);
    if (packed) results.value = { ...results.peek(), [key]: packed };
    else
      notify({ tone: "error", message: "This result is too large to keep. Download its files." });
    return result;
  }

  #restore() {
    const { key, result, request, onRestore } = this.#options;
    const packed = results.peek()[key];
    if (packed === undefined || this.phase.peek() !== "idle") return;
    const shape = record({ of: text(), request, result, samples: sampleList });
    let kept;
    try {
      kept = shape.read(unpackJson(packed, MOST_BYTES));
    } catch {
      kept = undefined;
    }
    if (!kept) {
      notify({ tone: "error", message: "The saved result is damaged. Evolve it again." });
      return;
    }
    const isCurrent = kept.of === fingerprint(source.peek());
    this.request.value = kept.request;
    this.show(kept.result, kept.samples, isCurrent);
    if (isCurrent) onRestore?.(kept.result, kept.request);
  }
}
