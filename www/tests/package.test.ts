// What `npm pack` gives, installed in a fresh folder.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { build } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { example } from "./support/designs";
import { useSite } from "./support/lab";
import { installed, typeErrors } from "./support/package";
import { serve } from "./support/server";

const site = useSite();

const PROGRAM = `import { load, Refused } from "faultlab";
const design = await load({ files: [{ name: "m.bench", text: ${JSON.stringify(example("multiplexer.bench"))} }] });
const { faults } = await design.run("generate", { effort: "fast" });
const refusal = await design.run("explain", { fault: "held /0" }).catch((error) => error instanceof Refused && error.problems[0].code);
const hidden = await design.run(JSON.parse('"schematic"')).catch((error) => error.problems[0].code);
const summary = [design.summary.gates, faults.detected, faults.untestable, refusal, hidden].join(" ");
`;

test("it runs in Node, and its types catch a wrong request", () => {
  const cwd = installed({
    "main.js": `${PROGRAM}console.log(summary);`,
    "main.ts": `${PROGRAM}// @ts-expect-error\nawait design.run("generate", { effort: "huge" });`,
  });
  expect(execFileSync("node", ["main.js"], { cwd, encoding: "utf8" })).toBe(
    "5 16 1 unknown-fault bad-request\n",
  );
  expect(typeErrors(cwd, "main.ts")).toBe("");
});

test("the engine and the element run in a bundled page", async () => {
  const root = installed({
    "main.js": `import "faultlab/element";\n${PROGRAM}document.title = summary;`,
    "index.html": `<script type="module" src="./main.js"></script><fault-lab>${example("multiplexer.bench")}</fault-lab>`,
  });
  await build({ root, base: "./", configFile: false, logLevel: "error" });
  const server = await serve(join(root, "dist"));
  onTestFinished(() => server.close());
  const page = await (await site.newProfile()).newPage();
  await page.goto(server.url);
  await expect.poll(() => page.title()).toBe("5 16 1 unknown-fault bad-request");
  const frame = page.frameLocator("iframe");
  await frame.getByRole("button", { name: "Generate tests" }).click();
  await expect.poll(() => frame.getByRole("status").innerText()).toMatch(/16 of 17 detected/);
});
