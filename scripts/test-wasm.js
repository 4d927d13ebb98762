#!/usr/bin/env node
// Runs tests/wasm in headless Chromium, compiled with the settings of the quick build. Arguments go
// to Cargo.
import { buildBindgen, cargo } from "./lib/wasm.js";

// The least optimisation that keeps stack frames near their size in a release, which the test of
// the limits needs. Few units repeat less code.
const light = ["opt-level=1", "codegen-units=16"].flatMap((it) => [
  "--config",
  `profile.quick.package.faultlab.${it}`,
]);

buildBindgen();
cargo(["test", "--test", "wasm", ...light, ...process.argv.slice(2)], "quick", {
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: "node scripts/lib/wasm-test-runner.js",
});
