// The notices of the libraries that ship, against what Cargo and Vite say that they put in.
import { unzipSync } from "fflate";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Rolldown, build } from "vite";
import { expect, test } from "vitest";
import { useSite } from "./support/lab";
import { installed } from "./support/package";
import { project } from "./support/tools";

const site = useSite();
const NAME = "LICENSES-OF-LIBRARIES.md";
const notices = readFileSync(project(`dist/${NAME}`), "utf8");
const sectionOf = (title: string) =>
  notices.split(/^### /m).find((section) => section.startsWith(`${title} (`));

test("every crate of the engine has its notice, and those under MPL-2.0 say where their source is", () => {
  const options =
    "--no-default-features --target wasm32-unknown-unknown --edges normal,no-proc-macro --prefix none";
  const command = ["tree", "--locked", ...options.split(" "), "--format", "{p};{l}"];
  const tree = execFileSync("cargo", command, { cwd: project(""), encoding: "utf8" });
  const crates = [...tree.matchAll(/^(\S+) v([^ ;]+);(.*)/gm)];
  expect(
    crates.filter(([, , , licence]) => licence === "MPL-2.0").map(([, name]) => name),
  ).toContain("vhdl_lang");
  for (const [, name = "", version = ""] of crates) {
    const section = sectionOf(`${name} ${version}`);
    expect(section, name).toContain(`Source: https://crates.io/crates/${name}/${version}`);
    expect(section, name).toMatch(/\n\n(The licence's text is that of | {4}\S)/);
  }
  expect(notices).toContain("https://mozilla.org/MPL/2.0/");
});

test("every npm package that is bundled has its notice", async () => {
  const { output } = (await build({
    configFile: project("vite.config.js"),
    logLevel: "silent",
    build: { write: false, minify: false, license: { fileName: "licences.json" } },
  })) as Rolldown.RolldownOutput;
  const { source } = output.find(
    ({ fileName }) => fileName === "licences.json",
  ) as Rolldown.OutputAsset;
  const bundled = JSON.parse(String(source)) as { name: string; version: string; text: string }[];
  expect(bundled.map(({ name }) => name)).toContain("preact");
  const words = (text: string) => text.replace(/\s+/g, " ");
  for (const { name, version, text } of bundled) {
    expect(sectionOf(`${name} ${version}`), name).toBeDefined();
    expect(words(notices).includes(words(text)), name).toBe(true);
  }
});

test("the zip and the npm package carry the notices", () => {
  const zipped = unzipSync(readFileSync(project("dist/faultlab-site.zip")))[NAME];
  expect(new TextDecoder().decode(zipped)).toBe(notices);
  expect(readFileSync(join(installed(), "node_modules/faultlab/target/npm", NAME), "utf8")).toBe(
    notices,
  );
});

test.for(["the site", "the single file"])("Help leads to the notices in %s", async (where) => {
  const lab = await site.open(
    where === "the site" ? "" : pathToFileURL(project("dist/standalone.html")).href,
  );
  await lab.press("Help");
  await lab.press("Licences of its libraries");
  expect(
    await lab.page.getByRole("dialog", { name: "Licences" }).locator("pre").textContent(),
  ).toBe(notices);
  await lab.page.setViewportSize({ width: 390, height: 800 });
  expect(await lab.violations()).toEqual([]);
});
