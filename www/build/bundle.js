import { join } from "node:path";
import { build, mergeConfig } from "vite";
import { alias, root } from "./shared.js";

/**
 * One module of www/src with all that it imports, as the text of one script and one style sheet.
 * @param {string} entry
 * @param {"es" | "iife"} format
 * @param {import("vite").InlineConfig} [more]
 */
export async function bundle(entry, format, more = {}) {
  const config = {
    configFile: false,
    root,
    logLevel: "error",
    resolve: { alias },
    build: {
      write: false,
      target: "es2023",
      lib: { entry: join(root, "www/src", entry), formats: [format], name: "FaultLab" },
    },
  };
  const [result] = /** @type {import("vite").Rolldown.RolldownOutput[]} */ (
    await build(mergeConfig(config, more))
  );
  const files = result?.output ?? [];
  return {
    code: files.map((file) => (file.type === "chunk" ? file.code : "")).join(""),
    css: files
      .map((file) =>
        file.type === "asset" && file.fileName.endsWith(".css") ? String(file.source) : "",
      )
      .join(""),
  };
}
