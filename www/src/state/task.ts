// Operations that the user starts, with progress, Stop and pause. A task outlives the view that
// made it.
import { batch, computed, effect, signal } from "@preact/signals";
import type { Problem, Progress, Sample, Source } from "@wasm";
import type { Call } from "@/engine/connection";
import { launch } from "@/engine/pool";
import type { Name, RequestOf, ResultOf } from "@/engine/protocol";
import { failure, problemsOf } from "@/engine/refused";
import { opened, source } from "./source";

export type Phase = "idle" | "running" | "paused" | "stopping";

/** How long Stop waits for what has been found, before it gives the worker up. */
const STOP_PATIENCE_MS = 5000;

/** The tasks that are not idle, oldest first. */
export const activeTasks = signal<Pick<Task<Name>, "phase" | "progress" | "stop">[]>([]);

export class Task<N extends Name> {
  readonly phase = signal<Phase>("idle");
  readonly progress = signal<Progress | null>(null);
  /** All samples of the run so far. */
  readonly samples = signal<Sample[]>([]);
  readonly result = signal<ResultOf<N> | null>(null);
  readonly problems = signal<Problem[]>([]);
  readonly #source = signal<Source | null>(null);
  /** Whether the design has been edited since the run began. */
  readonly isStale = computed(
    () => this.#source.value !== null && this.#source.value !== source.value,
  );
  readonly #operation: N;
  #call: Call<ResultOf<N>> | undefined;

  constructor(operation: N) {
    this.#operation = operation;
    let experiment = opened.peek();
    effect(() => {
      if (experiment !== opened.value) this.reset();
      experiment = opened.value;
    });
  }

  series(name: string): Sample[] {
    return this.samples.value.filter((sample) => sample.series === name);
  }

  /** Gives the result, or null after a refusal. `on` stands in for the user's source. */
  async start(
    request: RequestOf<N>,
    options: { on?: Source; workers?: number } = {},
  ): Promise<ResultOf<N> | null> {
    this.reset();
    const call = launch(options.on ?? source.peek(), this.#operation, request, {
      size: options.workers,
      onProgress: (progress) => {
        batch(() => {
          this.progress.value = progress;
          if (progress.samples.length > 0)
            this.samples.value = this.samples.peek().concat(progress.samples);
        });
      },
    });
    this.#call = call;
    this.#source.value = options.on ? null : source.peek();
    this.#enter("running");
    try {
      return (this.result.value = await call.result);
    } catch (thrown) {
      this.problems.value = problemsOf(thrown);
      return null;
    } finally {
      this.#enter("idle");
    }
  }

  /** Ends the run with what it has found. Asked twice, it ends the run at once. */
  stop() {
    const call = this.#call;
    const giveUp = () => {
      if (call !== this.#call || this.phase.peek() !== "stopping") return;
      call?.drop(1);
      this.problems.value = [
        { ...failure("stopped", "stopped before there was a result"), severity: "warning" },
      ];
      this.#enter("idle");
    };
    giveUp();
    if (this.#command("stop", "stopping")) setTimeout(giveUp, STOP_PATIENCE_MS);
  }

  pause() {
    this.#command("pause", "paused");
  }

  resume() {
    this.#command("resume", "running");
  }

  reset() {
    this.#call?.drop(100);
    batch(() => {
      this.progress.value = this.result.value = this.#source.value = null;
      this.samples.value = [];
      this.problems.value = [];
      this.#enter("idle");
    });
  }

  /** Shows the outcome of an earlier run, which was of the present source or of another. */
  protected show(result: ResultOf<N>, samples: Sample[], isCurrent: boolean) {
    batch(() => {
      this.result.value = result;
      this.samples.value = samples;
      this.#source.value = isCurrent ? source.peek() : {};
    });
  }

  #command(command: "stop" | "pause" | "resume", phase: Phase): boolean {
    const applies = ["running", "paused"].includes(this.phase.peek());
    if (applies) {
      this.#call?.send(command);
      this.#enter(phase);
    }
    return applies;
  }

  #enter(phase: Phase) {
    const others = activeTasks.peek().filter((task) => task !== this);
    batch(() => {
      this.phase.value = phase;
      activeTasks.value = phase === "idle" ? others : [...others, this];
    });
  }
}

/** Runs an operation once on the user's source, as for a download. Rejects with `Refused`. */
export function run<N extends Name>(operation: N, request: RequestOf<N>): Promise<ResultOf<N>> {
  return launch(source.peek(), operation, request).result;
}
