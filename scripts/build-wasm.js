#!/usr/bin/env node
// Builds the engine and its TypeScript declarations into pkg/. With --quick, the build is incremental and larger.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { withTraps } from "./lib/starter.js";
import { TRIPLE, bindgenTool, cargo, root, run, settings } from "./lib/wasm.js";

const profile = process.argv.includes("--quick") ? "quick" : "release";
const { target, "out-dir": folder, "out-name": name, "target-dir": cache } = settings.build;

cargo(["rustc", "--lib", "--crate-type", "cdylib"], profile);
const compiled = join(cache, TRIPLE, profile, "faultlab.wasm");
const bindings = ["--target", target, "--out-dir", folder, "--out-name", name, "--omit-default-module-path"];
run(bindgenTool("wasm-bindgen"), [compiled, ...bindings]);

const [whole, starter] = [join(root, folder, `${name}_bg.wasm`), join(root, folder, `${name}_starter.wasm`)];
const flags = settings.profile[profile]["wasm-opt"];
rmSync(starter, { force: true });
if (flags) {
  const [leaveOut, keep] = [
    new RegExp(settings.starter["leave-out"].join("|")),
    new RegExp(settings.starter.keep.join("|")),
  ];
  const isLeftOut = (/** @type {string} */ symbol) => leaveOut.test(symbol) && !keep.test(symbol);
  writeFileSync(starter, withTraps(readFileSync(whole), isLeftOut));
  for (const module of [starter, whole])
    run(join(root, "node_modules/.bin/wasm-opt"), [module, ...flags, "-o", module]);
}
