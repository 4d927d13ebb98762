#!/usr/bin/env node
// Runs tests/wasm in headless Chromium, compiled with the settings of the quick build. Arguments go to Cargo.
import { bindgenTool, cargo } from "./lib/wasm.js";

cargo(["test", "--test", "wasm", ...process.argv.slice(2)], "quick", {
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: bindgenTool("wasm-bindgen-test-runner"),
  CHROMEDRIVER: process.env.CHROMEDRIVER ?? "chromedriver",
  WASM_BINDGEN_TEST_TIMEOUT: "300",
});
