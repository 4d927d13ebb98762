// The site. scripts/build-site.js adds the single-file page, the custom element and what works offline.
import { defineConfig } from "vite";
import { WASM, alias } from "./www/build/shared.js";

export default defineConfig({
  root: "www",
  base: "./",
  resolve: { alias: [...alias, { find: /^@wasm-binary$/, replacement: `${WASM}?url` }] },
  build: { outDir: "../dist", emptyOutDir: true, target: "es2023", reportCompressedSize: false },
});
