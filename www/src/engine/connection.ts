// The page's line to one worker. A worker that crashes, or is stuck in work that nobody wants, is
// replaced.
import type { Problem, Progress, Source } from "@wasm";
import { engineModule, hasWholeEngine, switchToWholeEngine } from "./module";
import type { Command, FromWorker, ToWorker, Work } from "./protocol";
import { Refused, failure } from "./refused";
import EngineWorker from "./worker?worker&inline";

export interface Call<T> {
  /** Rejects with `Refused`. Never settles once the call is dropped. */
  result: Promise<T>;
  send(command: Exclude<Command, "drop">): void;
  /**
   * Gives the call up. If it keeps the worker busy for `patience` ms more, the worker is replaced.
   */
  drop(patience: number): void;
}

interface Open {
  work: Work;
  source: Source | undefined;
  onProgress: ((progress: Progress) => void) | undefined;
  resolve(result: unknown): void;
  reject(error: Refused): void;
}

const crash = (reason: string) =>
  failure(
    "engine-crashed",
    `the engine stopped unexpectedly (${reason}) and has been restarted`,
    "your text is intact; if this happens again, the design may need more memory or stack than the browser gives",
  );

const noEngine = (reason: unknown) =>
  failure(
    "no-engine",
    `the engine could not be loaded (${String(reason)})`,
    "check the connection and reload; FaultLab needs a browser with WebAssembly SIMD",
  );

export class Connection {
  #worker: Promise<Worker> | undefined;
  #sent: Source | undefined;
  #open = new Map<number, Open>();
  #abandoned = new Set<number>();
  #isStarter = false;
  #busyWith = 0;
  #lastId = 0;

  get isIdle(): boolean {
    return this.#open.size + this.#abandoned.size === 0;
  }

  call<T>(work: Work, source?: Source, onProgress?: (progress: Progress) => void): Call<T> {
    // One member of a team cannot start again by itself.
    if (work.kind === "run" && work.team?.some(Boolean)) switchToWholeEngine();
    if (this.#isStarter && hasWholeEngine() && work.kind === "run" && work.team) this.restart();
    const id = ++this.#lastId;
    const result = new Promise<T>((resolve, reject) => {
      const open = { work, source, onProgress, resolve, reject };
      this.#open.set(id, open);
      this.#submit(id, open);
    });
    return {
      result,
      send: (command) => {
        if (this.#open.has(id)) this.#post({ id, command });
      },
      drop: (patience) => {
        this.#drop(id, patience);
      },
    };
  }

  dropAll(patience: number) {
    for (const id of this.#open.keys()) this.#drop(id, patience);
    for (const id of this.#abandoned) this.#watch(id, patience);
  }

  /** Frees the worker's memory. Calls that are still open start again in a new worker. */
  restart() {
    void this.#worker?.then(
      (worker) => {
        worker.onmessage = worker.onerror = null;
        worker.terminate();
      },
      () => undefined,
    );
    this.#worker = this.#sent = undefined;
    this.#isStarter = false;
    this.#abandoned.clear();
    for (const [id, open] of this.#open) this.#submit(id, open);
  }

  #submit(id: number, { work, source }: Open) {
    const ports = work.kind === "run" ? work.team?.filter((port) => port !== null) : [];
    this.#post({ id, work, source: source === this.#sent ? undefined : source }, ports);
    this.#sent = source ?? this.#sent;
  }

  #post(message: ToWorker, transfer: Transferable[] = []) {
    this.#worker ??= this.#spawn();
    this.#worker.then(
      (worker) => {
        worker.postMessage(message, transfer);
      },
      (reason: unknown) => {
        this.#fail([...this.#open.keys()], noEngine(reason));
      },
    );
  }

  async #spawn(): Promise<Worker> {
    this.#isStarter = !hasWholeEngine();
    const module = await engineModule();
    const worker = new EngineWorker({ name: "engine" });
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      this.#receive(data);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.#fail([...this.#open.keys()], crash(event.message || "its worker failed"));
    };
    worker.postMessage({ module } satisfies ToWorker);
    return worker;
  }

  #receive(message: FromWorker) {
    const open = this.#open.get(message.id);
    if (message.event === "progress") open?.onProgress?.(message.progress);
    else if (message.event === "crashed") this.#recover(message.id, message.reason);
    else if (message.event === "done") this.#close(message.id)?.resolve(message.result);
    else if (message.event === "refused")
      this.#close(message.id)?.reject(new Refused(message.problems));
    else if (message.event === "dropped") this.#abandoned.delete(message.id);
    else this.#busyWith = message.id;
  }

  #close(id: number): Open | undefined {
    const open = this.#open.get(id);
    this.#open.delete(id);
    return open;
  }

  #recover(id: number, reason: string) {
    switchToWholeEngine();
    this.#fail(this.#isStarter ? [] : [id], crash(reason));
  }

  #fail(ids: number[], problem: Problem) {
    for (const id of ids) this.#close(id)?.reject(new Refused([problem]));
    this.restart();
  }

  #drop(id: number, patience: number) {
    if (!this.#close(id)) return;
    this.#abandoned.add(id);
    this.#post({ id, command: "drop" });
    this.#watch(id, patience);
  }

  #watch(id: number, patience: number) {
    setTimeout(() => {
      if (!this.#abandoned.has(id)) return;
      if (this.#abandoned.has(this.#busyWith)) this.restart();
      else this.#watch(id, patience);
    }, patience);
  }
}
