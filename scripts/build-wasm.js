#!/usr/bin/env node
// Builds the engine and its TypeScript declarations into pkg/. With --quick, the build is
// incremental and larger.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { rehearse } from "./lib/rehearsal.js";
import { withMarks, withTraps } from "./lib/starter.js";
import { BINDGEN, TRIPLE, buildBindgen, cargo, root, run, settings } from "./lib/wasm.js";

const profile = process.argv.includes("--quick") ? "quick" : "release";
const { "out-dir": folder, "out-name": name, "target-dir": cache } = settings.build;
const compiled = join(root, cache, TRIPLE, profile, "faultlab.wasm");

/** The starter's designs. A `*` stands for any name within a folder. */
const designs = settings.starter.designs.flatMap((pattern) => {
  const [start = "", ending] = pattern.split("*");
  if (ending === undefined) return [join(root, pattern)];
  const names = readdirSync(join(root, start)).filter((file) => file.endsWith(ending));
  return names.sort().map((file) => join(root, start, file));
});

async function optimise(/** @type {string} */ module, /** @type {string[]} */ flags) {
  const child = spawn(join(root, "node_modules/.bin/wasm-opt"), [module, ...flags, "-o", module], {
    stdio: "inherit",
  });
  await once(child, "exit");
  if (child.exitCode !== 0) throw new Error(`wasm-opt failed on ${module}`);
}

/** @typedef {typeof import("@wasm")} Engine */

/** The page needs each fault model's abilities before any engine has loaded. */
function writeModels(/** @type {Engine} */ engine) {
  const table = JSON.stringify(Object.fromEntries(engine.fault_models()), null, 2);
  const text = `import type { Abilities, Model } from "@wasm";\n\nexport const MODELS: Record<Model, Abilities> = ${table};\n`;
  writeFileSync(join(root, folder, "models.ts"), text);
}

async function writePackage() {
  rmSync(join(root, folder), { recursive: true, force: true });
  const flags = settings.profile[profile]["wasm-opt"];
  run(BINDGEN, [compiled, folder, name, "--no-names"]);
  const [whole, starter] = [
    join(root, folder, `${name}_bg.wasm`),
    join(root, folder, `${name}_starter.wasm`),
  ];
  /** @type {unknown} */
  const loaded = await import(pathToFileURL(join(root, folder, `${name}.js`)).href);
  const [engine, module] = [/** @type {Engine} */ (loaded), readFileSync(whole)];
  const { memory } = engine.initSync({ module: flags ? withMarks(module) : module });
  writeModels(engine);
  if (!flags) return;
  designs.forEach((path) => {
    rehearse(engine, path);
  });
  writeFileSync(starter, withTraps(module, new Uint8Array(memory.buffer)));
  await Promise.all([optimise(starter, flags), optimise(whole, flags)]);
}

cargo(["rustc", "--lib", "--crate-type", "cdylib"], profile);
buildBindgen();

// A change to the page alone need not wait for the bindings and for wasm-opt.
const recipe = [
  "wasm-pack.toml",
  "package-lock.json",
  "scripts/lib/starter.js",
  "scripts/lib/rehearsal.js",
].map((path) => join(root, path));
const inputs = [compiled, BINDGEN, import.meta.filename, ...recipe, ...designs];
const digest = inputs
  .reduce((sum, path) => sum.update(readFileSync(path)), createHash("sha256"))
  .digest("hex");
const stamp = join(root, folder, "inputs.sha256");
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== digest) {
  await writePackage();
  writeFileSync(stamp, digest);
}
