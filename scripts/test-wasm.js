#!/usr/bin/env node
// Runs tests/wasm in headless Chromium, compiled with the settings of the quick build. Arguments go to Cargo.
import { bindgenTool, cargo } from "./lib/wasm.js";

// The least optimisation that keeps stack frames near their size in a release, which the test of the limits needs.
const light = ["--config", "profile.quick.package.faultlab.opt-level=1"];

cargo(["test", "--test", "wasm", ...light, ...process.argv.slice(2)], "quick", {
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: bindgenTool("wasm-bindgen-test-runner"),
  CHROMEDRIVER: process.env.CHROMEDRIVER ?? "chromedriver",
  WASM_BINDGEN_TEST_TIMEOUT: "300",
});
