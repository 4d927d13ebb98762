// The service worker of a built site.
import { createHash } from "node:crypto";
import { readFileSync, readdirSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { bundle } from "./bundle.js";

/** Each file under `site`, by its path there. */
export function siteFiles(/** @type {string} */ site) {
  const files = readdirSync(site, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files
    .map((file) => relative(site, join(file.parentPath, file.name)).replaceAll(sep, "/"))
    .sort();
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(site, path))]));
}

/** A worker that keeps the files which are in `site` now. */
export async function offlineScript(/** @type {string} */ site) {
  const files = siteFiles(site);
  const hash = Object.values(files).reduce(
    (sum, content) => sum.update(content),
    createHash("sha256"),
  );
  const constants = {
    SITE_FILES: JSON.stringify(Object.keys(files)),
    SITE_VERSION: JSON.stringify(hash.digest("hex")),
  };
  return (await bundle("embed/offline.ts", "iife", { define: constants })).code;
}
