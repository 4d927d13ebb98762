// What every build of the web code, and its tests, have in common.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";

export const root = join(import.meta.dirname, "../..");
export const WASM = join(root, "pkg/faultlab_bg.wasm");
/** A quick build has none. */
export const STARTER = join(root, "pkg/faultlab_starter.wasm");
export const isQuickBuild = !existsSync(STARTER);
export const NOTICES = join(root, "target/LICENSES-OF-LIBRARIES.md");

export const alias = [
  { find: /^@\//, replacement: join(root, "www/src/") },
  { find: /^@examples\//, replacement: join(root, "examples/") },
  { find: /^@models$/, replacement: join(root, "pkg/models.ts") },
  { find: /^@wasm$/, replacement: join(root, "pkg/faultlab.js") },
  { find: /^@notices$/, replacement: `${NOTICES}?raw` },
];

/** Lets a page run its own files and this one inline script, and reach no other origin. */
export function securityPolicy(/** @type {string} */ inlineScript) {
  const hash = createHash("sha256").update(inlineScript).digest("base64");
  const rules = [
    "default-src 'self' data: blob:",
    `script-src 'self' 'wasm-unsafe-eval' 'sha256-${hash}'`,
    "worker-src 'self' blob: data:",
    "style-src 'self' 'unsafe-inline'",
    "base-uri 'none'",
  ];
  return `<meta http-equiv="Content-Security-Policy" content="${rules.join("; ")}" />`;
}
