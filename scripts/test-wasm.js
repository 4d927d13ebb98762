#!/usr/bin/env node
// Runs tests/wasm in headless Chromium, compiled with the settings of the quick build. Arguments go to Cargo.
import { bindgenTool, cargo } from "./lib/wasm.js";

// The browser tests run the optimised engine, so these spare the minutes that optimising it again would take.
const unoptimised = ["--config", "profile.quick.package.faultlab.opt-level=0"];

cargo(["test", "--test", "wasm", ...unoptimised, ...process.argv.slice(2)], "quick", {
  CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: bindgenTool("wasm-bindgen-test-runner"),
  CHROMEDRIVER: process.env.CHROMEDRIVER ?? "chromedriver",
  WASM_BINDGEN_TEST_TIMEOUT: "300",
});
