/// <reference types="vite/client" />

/** The addresses of the engine's wasm modules: `@wasm-starter` and `@wasm-whole`. */
declare module "@wasm-*" {
  const address: string;
  export default address;
}
