// The npm package's engine, for Node and for bundled pages. interface.d.ts is its public interface.
import init, * as wasm from "@wasm";
import { drive } from "@/engine/drive";
import { Refused, failure, isRefusal } from "@/engine/refused";
import type * as Public from "./interface";

async function readModule(): Promise<BufferSource> {
  const address = new URL(/* @vite-ignore */ "./faultlab_bg.wasm", import.meta.url);
  if (address.protocol !== "file:") return (await fetch(address)).arrayBuffer();
  return process.getBuiltinModule("node:fs").readFileSync(address);
}

/** The engine has more operations, which are shaped for the playground and may change. */
const KEPT: Record<keyof Public.Operations, true> = {
  faults: true,
  generate: true,
  grade: true,
  explain: true,
  simulate: true,
  diagnose: true,
  convert: true,
  "export-patterns": true,
};

const unknownOperation = (name: string) =>
  new Refused([
    failure(
      "bad-request",
      `there is no operation \`${name}\``,
      `use ${Object.keys(KEPT).join(", ")}`,
    ),
  ]);

let ready: Promise<unknown> | undefined;

async function withEngine<T>(work: () => T | Promise<T>): Promise<T> {
  await (ready ??= readModule().then((bytes) => init({ module_or_path: bytes })));
  try {
    return await work();
  } catch (thrown) {
    throw isRefusal(thrown) ? new Refused(thrown.problems) : thrown;
  }
}

export const decode: typeof Public.decode = (name, bytes) =>
  withEngine(() => wasm.open_file(name, bytes).file);

function perform(job: wasm.Job, { onProgress }: Public.RunOptions): Promise<unknown> {
  const rest = async (progress: wasm.Progress | undefined) => {
    if (progress) onProgress?.(progress);
    await new Promise((resolve) => setTimeout(resolve));
  };
  return drive(job, { rest });
}

export const load: typeof Public.load = (source) =>
  withEngine(() => {
    const design = new wasm.Design(source);
    const run = (operation: string, request: unknown = {}, options: Public.RunOptions = {}) =>
      withEngine(() => {
        if (!Object.hasOwn(KEPT, operation)) throw unknownOperation(operation);
        const job = design.start(operation, request, 0, 1, options.signal);
        return perform(job, options).finally(() => job.free());
      });
    return {
      summary: design.summary(),
      warnings: design.warnings(),
      run: run as Public.Design["run"],
      free: () => design.free(),
    };
  });

export { Refused };
