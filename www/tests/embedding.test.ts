// The site in other people's pages, and away from its server.
import { unzipSync } from "fflate";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { FrameLocator } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { coursePage as pageWith } from "./support/course";
import { example } from "./support/designs";
import { Lab, useSite } from "./support/lab";
import { serve } from "./support/server";
import { folderWith, project } from "./support/tools";

const site = useSite();

const coursePage = async (body: string) =>
  pageWith(await site.newProfile({ viewport: { width: 1100, height: 1400 } }), body);

async function generateIn(frame: FrameLocator): Promise<string> {
  await expect.poll(() => frame.getByRole("status").innerText()).toMatch(/^Ready/);
  await frame.getByRole("button", { name: "Generate tests" }).click();
  await frame.getByText("coverage with").waitFor();
  return frame.getByRole("status").innerText();
}

test("the iframe snippet works in a sandboxed cross-origin frame without storage", async () => {
  const lab = await site.open("#example=redundancy");
  await lab.press("Share");
  await lab.page.getByRole("dialog").getByLabel("Theme").selectOption("dark");
  const snippet = await lab.page.getByRole("textbox", { name: "iframe snippet" }).inputValue();
  const frame = (
    await coursePage(snippet.replace("<iframe", '<iframe sandbox="allow-scripts"'))
  ).frameLocator("iframe");
  expect(await generateIn(frame)).toMatch(/16 of 17 detected/);
  const html = frame.locator("html");
  expect([await html.evaluate(() => origin), await html.getAttribute("data-theme")]).toEqual([
    "null",
    "dark",
  ]);
  await expect(html.evaluate(() => localStorage.length)).rejects.toThrow(/sandboxed/);
});

test("several elements from one script tag keep their own design, panels and edits", async () => {
  const page = await coursePage(`<script src="${site.url()}embed.js"></script>
    <fault-lab fault="third /0"><script type="text/vhdl" data-name="voter.vhd">${example("voter.vhd")}</script></fault-lab>
    <fault-lab panels="source faults" readonly theme="dark">${example("multiplexer.bench")}</fault-lab>`);
  const [first, second] = [0, 1].map((index) =>
    page.locator("fault-lab iframe").nth(index).contentFrame(),
  ) as [FrameLocator, FrameLocator];
  expect(await generateIn(first)).toMatch(/^100%/);
  expect(await generateIn(second)).toMatch(/16 of 17/);
  await expect.poll(() => first.getByRole("tabpanel").innerText()).toMatch(/third \/0/);
  await expect.poll(() => second.getByRole("tabpanel").count()).toBe(0);
  await new Lab(page).screenshot("embedded");

  for (const frame of [second, first]) {
    await frame.getByRole("textbox", { name: "Source" }).press("Control+Home");
    await page.keyboard.type("-- the reader's\n");
  }
  expect(await second.locator(".cm-content").innerText()).not.toContain("reader");
  const [opened] = await Promise.all([
    page.context().waitForEvent("page"),
    first.getByRole("link", { name: "Open in the full playground" }).click(),
  ]);
  const full = new Lab(opened);
  await expect.poll(full.source).toContain("-- the reader's");
  await expect.poll(() => opened.getByRole("button", { name: "Share" }).count()).toBe(1);
});

test("the zip works unpacked on a server, and opened from disk", async () => {
  const folder = folderWith({});
  for (const [path, content] of Object.entries(
    unzipSync(readFileSync(project("dist/faultlab-site.zip"))),
  )) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  const moved = await serve(folder);
  onTestFinished(() => moved.close());
  for (const address of [moved.url, pathToFileURL(join(folder, "index.html")).href]) {
    const lab = await site.open(address);
    expect(await lab.generate()).toMatch(/^100%/);
  }
});
