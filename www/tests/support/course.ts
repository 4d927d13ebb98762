// The site inside a lecturer's page, and a design of several files to show there.
import { readFileSync } from "node:fs";
import type { BrowserContext, Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { Lab } from "./lab";
import { serve } from "./server";
import { folderWith, project } from "./tools";

export const turnstile = ["turnstile.vhd", "debounce.vhd"].map((name) => ({
  name,
  text: readFileSync(project(`www/tests/designs/turnstile/${name}`), "utf8"),
}));

/** A course page on another origin than the site's. */
export async function coursePage(profile: BrowserContext, body: string): Promise<Page> {
  const html = `<!doctype html><meta charset="utf-8"><body style="margin: 0">${body}`;
  const host = await serve(folderWith({ "index.html": html }), "localhost");
  onTestFinished(() => host.close());
  const page = await profile.newPage();
  await page.goto(host.url);
  return page;
}

/** The playground in a page's first frame. Only what needs no mouse or keyboard of its own works. */
export async function framed(page: Page): Promise<Lab> {
  await expect.poll(() => page.frames().length).toBeGreaterThan(1);
  const lab = new Lab(page.frames()[1] as unknown as Page);
  await lab.settled();
  return lab;
}
