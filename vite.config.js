// The site. scripts/build-site.js adds the single-file page, the custom element and what works offline.
import { join } from "node:path";
import { defineConfig } from "vite";
import { STARTER, WASM, alias, isQuickBuild, root, securityPolicy } from "./www/build/shared.js";

// A page without an origin may not load modules, so it goes on to the single file.
const FALLBACK = `if (origin === "null" || location.protocol === "file:") location.replace("standalone.html" + location.search + location.hash)`;

export default defineConfig({
  root: join(root, "www"),
  base: "./",
  resolve: {
    alias: [
      ...alias,
      { find: /^@wasm-whole$/, replacement: `${WASM}?url` },
      { find: /^@wasm-starter$/, replacement: `${isQuickBuild ? WASM : STARTER}?url` },
    ],
  },
  build: {
    outDir: "../dist",
    emptyOutDir: true,
    target: "es2023",
    reportCompressedSize: false,
  },
  plugins: [
    {
      name: "guard-page",
      apply: "build",
      transformIndexHtml: (html) =>
        html.replace("<title>", `${securityPolicy(FALLBACK)}<script>${FALLBACK}</script><title>`),
    },
  ],
});
