import { defineConfig } from "vitest/config";
import { alias } from "./www/build/shared.js";

export default defineConfig(({ mode }) => ({
  resolve: { alias },
  test: {
    include: [mode === "measure" ? "www/benches/*.ts" : "www/tests/**/*.test.ts"],
    // A browser and its workers fill a small machine.
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000 } },
  },
}));
