#!/usr/bin/env node
// Runs tests/wasm in headless Chromium, compiled as the quick build is. Arguments go to Cargo.
import { buildBindgen, cargo } from "./lib/wasm.js";

buildBindgen();
cargo(["test", "--test", "wasm", ...process.argv.slice(2)], "quick", {
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: "node scripts/lib/wasm-test-runner.js",
});
