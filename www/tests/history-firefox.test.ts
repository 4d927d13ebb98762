// Browsers differ in what a history entry keeps, so its main cases run in Firefox too.
import { launch } from "puppeteer-core";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "./support/server";
import { project, tool } from "./support/tools";

test("Firefox keeps an edited example over a link, Back and a reload", async (context) => {
  const executablePath = tool(context, "firefox", "firefox-esr");
  const [browser, server] = await Promise.all([
    launch({ browser: "firefox", executablePath }),
    serve(project("dist")),
  ]);
  onTestFinished(async () => {
    server.close();
    await browser.close();
  });
  const page = await browser.newPage();
  const shown = () =>
    page.evaluate(
      () => document.body.innerText + (document.querySelector("textarea")?.value ?? ""),
    );
  await page.setViewport({ width: 1440, height: 900 });
  await page.goto(`${server.url}#example=grade`);
  await (await page.waitForSelector("textarea"))?.type("# mine\n");
  await page.evaluate(() => (location.hash = "example=redundancy"));
  await expect.poll(shown).toContain("A fault with no test");
  await page.evaluate(() => history.back());
  await expect.poll(shown).toMatch(/Grade your own vectors.*# mine/s);
  await (await page.waitForSelector("textarea"))?.type("# more\n");
  await page.reload();
  await expect.poll(shown).toMatch(/Grade your own vectors.*# more/s);
  await page.evaluate(() => history.forward());
  await expect.poll(shown).toContain("A fault with no test");
});
