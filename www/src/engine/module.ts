// The compiled engine, which every worker shares.
import address from "@wasm-binary";

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  // The single-file page carries the module gzipped. Some servers give wasm the wrong type, so no streaming.
  const isPacked = response.headers.get("Content-Type") === "application/gzip";
  const plain = isPacked ? new Response(response.body?.pipeThrough(new DecompressionStream("gzip"))) : response;
  return WebAssembly.compile(await plain.arrayBuffer());
}

let compiled: Promise<WebAssembly.Module> | undefined;

export function engineModule(): Promise<WebAssembly.Module> {
  compiled ??= compile().catch((error: unknown) => {
    compiled = undefined;
    throw error;
  });
  return compiled;
}
