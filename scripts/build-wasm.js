#!/usr/bin/env node
// Builds the engine and its TypeScript declarations into pkg/. With --quick, the build is incremental and larger.
import { join } from "node:path";
import { TRIPLE, bindgenTool, cargo, root, run, settings } from "./lib/wasm.js";

const profile = process.argv.includes("--quick") ? "quick" : "release";
const { target, "out-dir": folder, "out-name": name, "target-dir": cache } = settings.build;

cargo(["rustc", "--lib", "--crate-type", "cdylib"], profile);
const compiled = join(cache, TRIPLE, profile, "faultlab.wasm");
const bindings = ["--target", target, "--out-dir", folder, "--out-name", name, "--omit-default-module-path"];
run(bindgenTool("wasm-bindgen"), [compiled, ...bindings]);

const flags = settings.profile[profile]["wasm-opt"];
if (flags) {
  const module = join(folder, `${name}_bg.wasm`);
  run(join(root, "node_modules/.bin/wasm-opt"), [module, ...flags, "-o", module]);
}
