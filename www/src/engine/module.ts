// The compiled engine, which every worker shares.
//
// The first download is a starter engine, which traps where a function was left out of it. From
// then on, new workers get the whole engine.
import starter from "@wasm-starter";
import whole from "@wasm-whole";

async function compile(address: string): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // The single-file page carries the module gzipped. Some servers give wasm the wrong type, so no
  // streaming.
  const isPacked = response.headers.get("Content-Type") === "application/gzip";
  const plain = isPacked
    ? new Response(response.body?.pipeThrough(new DecompressionStream("gzip")))
    : response;
  return WebAssembly.compile(await plain.arrayBuffer());
}

let address = starter;
let compiled: Promise<WebAssembly.Module> | undefined;

export const hasWholeEngine = () => address === whole;

export function switchToWholeEngine() {
  if (!hasWholeEngine()) [address, compiled] = [whole, undefined];
}

export function engineModule(): Promise<WebAssembly.Module> {
  compiled ??= compile(address).catch((error: unknown) => {
    compiled = undefined;
    throw error;
  });
  return compiled;
}
