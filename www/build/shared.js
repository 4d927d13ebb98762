// What every build of the web code, and its tests, have in common.
import { join } from "node:path";

export const root = join(import.meta.dirname, "../..");
export const WASM = join(root, "pkg/faultlab_bg.wasm");

export const alias = [
  { find: /^@\//, replacement: join(root, "www/src/") },
  { find: /^@examples\//, replacement: join(root, "examples/") },
  { find: /^@wasm$/, replacement: join(root, "pkg/faultlab.js") },
];
