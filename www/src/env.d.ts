/// <reference types="vite/client" />

/** The licences of the libraries that ship, which the build collects. */
declare module "@notices" {
  const text: string;
  export default text;
}

/** The addresses of the engine's wasm modules: `@wasm-starter` and `@wasm-whole`. */
declare module "@wasm-*" {
  const address: string;
  export default address;
}
