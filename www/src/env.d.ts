/// <reference types="vite/client" />

/** The address of the engine's wasm module. */
declare module "@wasm-binary" {
  const address: string;
  export default address;
}
