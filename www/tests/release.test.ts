// What release 0.1.0 promised of the page and the npm package. That build made what is in
// tests/release/.
//
// These tests allow additions. If one fails, mend the product, and leave those files as they are.
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";
import { type Lab, useSite } from "./support/lab";
import { installed, typeErrors } from "./support/package";
import { project } from "./support/tools";

const site = useSite();
const kept = (path: string) => readFileSync(project(`tests/release/${path}`), "utf8");

/** What the release showed of an experiment. */
interface Shown {
  firstLine: string;
  view: string;
  fault: string | null;
  /** After Generate tests, if that is quick. */
  detected: string | null;
}

const page = JSON.parse(kept("kept/page.json")) as {
  links: { name: string; fragment: string; shown: Shown }[];
  draft: { storage: { name: string; value: string }[]; shown: Shown };
  project: { shown: Shown };
};

async function expectShown(lab: Lab, { firstLine, view, fault, detected }: Shown) {
  await expect.poll(lab.source).toContain(firstLine);
  await lab.settled();
  await lab.page.getByRole("tab", { name: view, exact: true, selected: true }).first().waitFor();
  if (fault) await expect.poll(lab.view).toContain(fault);
  expect(await lab.page.locator(".problems .error, .notice.error").allInnerTexts()).toEqual([]);
  if (detected) expect(await lab.generate()).toContain(detected);
}

test.for(page.links)("the link to $name opens", async ({ fragment, shown }) => {
  await expectShown(await site.open(`#${fragment}`), shown);
});

test("a draft is resumed", async () => {
  const origins = [{ origin: new URL(site.url()).origin, localStorage: page.draft.storage }];
  await expectShown(
    await site.open("", { storageState: { cookies: [], origins } }),
    page.draft.shown,
  );
});

test("a project file opens", async () => {
  const lab = await site.open();
  await lab.drop(project("tests/release/kept/timer.faultlab.json"));
  await expectShown(lab, page.project.shown);
});

test("a program against the npm package compiles, and prints what it did", () => {
  const names = readdirSync(project("tests/release/npm"));
  const files = Object.fromEntries(names.map((name) => [name, kept(`npm/${name}`)]));
  const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 };
  const cwd = installed({
    ...files,
    "program.js": ts.transpile(kept("npm/program.ts"), compilerOptions),
  });
  expect(typeErrors(cwd, "program.ts", "types.ts")).toBe("");
  const printed = execFileSync("node", ["program.js"], { cwd, encoding: "utf8" });
  expect(JSON.parse(printed)).toEqual(JSON.parse(kept("npm/printed.json")));
});
