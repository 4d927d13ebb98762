// The main flow in the Firefox that is installed, driven over WebDriver BiDi.
import { launch } from "puppeteer-core";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "./support/server";
import { project, tool } from "./support/tools";

test("Firefox opens the example, reads a file, generates tests and reopens the link", async (context) => {
  const executablePath = tool(context, "firefox", "firefox-esr");
  const [browser, server] = await Promise.all([
    launch({ browser: "firefox", executablePath }),
    serve(project("dist")),
  ]);
  onTestFinished(async () => {
    server.close();
    await browser.close();
  });
  let page = await browser.newPage();
  const text = (selector: string) => () => page.$eval(selector, (element) => element.textContent);
  await page.setViewport({ width: 1440, height: 900 });
  await page.goto(server.url);
  await page.waitForSelector(".schematic .wire.on-path");
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: project("target/screenshots/firefox.png") });

  await (await page.$("input[type=file]"))?.uploadFile(project("examples/multiplexer.bench"));
  await expect.poll(text("[role=status]")).toMatch(/17 faults/);
  await page.click("button.primary");
  await expect.poll(text("[role=status]")).toMatch(/16 of 17 detected.*1 untestable/);

  await page.click("button::-p-text(Share)");
  await page.waitForSelector("dialog input");
  const link = await page.$eval("dialog input", (input) => input.value);
  page = await browser.newPage();
  await page.goto(link);
  await expect.poll(text("[role=status]")).toMatch(/16 of 17 detected/);
});
