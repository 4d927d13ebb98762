import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { type TestContext, onTestFinished } from "vitest";

export const project = (relative: string) => join(import.meta.dirname, "../../..", relative);

export function findProgram(...names: string[]): string | undefined {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** An outside program. Without it, the test is reported as skipped. */
export function tool(context: TestContext, ...names: string[]): string {
  return findProgram(...names) ?? context.skip(`${names.join(" or ")} is not installed`);
}

/** A file of the benchmark folder beside the checkout. Without it, the test is reported as skipped. */
export function shared(context: TestContext, relative: string): string {
  const path = project(`../shared/${relative}`);
  return existsSync(path) ? path : context.skip(`../shared/${relative} is absent`);
}

/** A folder outside the checkout that lasts until the test ends. */
export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(join(tmpdir(), "faultlab-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
