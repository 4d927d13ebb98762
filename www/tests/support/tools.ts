import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type TestContext, onTestFinished } from "vitest";
import { findProgram } from "../../../scripts/lib/programs.js";

export const project = (relative: string) => join(import.meta.dirname, "../../..", relative);

/** An outside program. Without it, the test is reported as skipped. */
export function tool(context: TestContext, ...names: string[]): string {
  return findProgram(...names) ?? context.skip(`${names.join(" or ")} is not installed`);
}

/**
 * A public benchmark, from where docs/benchmarks.md says. Without it, the test is reported as
 * skipped.
 */
export function benchmark(context: TestContext, relative: string): string {
  const path = join(process.env.FAULTLAB_BENCHMARKS ?? project("../shared/benchmarks"), relative);
  return existsSync(path) ? path : context.skip(`needs ${relative}; see docs/benchmarks.md`);
}

/** A folder outside the checkout that lasts until the test ends. */
export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(join(tmpdir(), "faultlab-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
