// Phones and course columns: the view comes first, and an element is as high as its content.
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { coursePage, framed } from "./support/course";
import { example } from "./support/designs";
import { type Lab, useSite } from "./support/lab";

const site = useSite();

const column = async (body: string, width = 800) =>
  coursePage(
    await site.newProfile({ viewport: { width, height: 768 } }),
    `<script src="${site.url()}embed.js"></script>${body}`,
  );

/** From the top of the playground's window. */
const edges = (lab: Lab, selector: string) =>
  lab.page
    .locator(selector)
    .first()
    .evaluate((element) => {
      const { top, bottom, height } = element.getBoundingClientRect();
      return { top, bottom, height };
    });

const heightOf = async (page: Page) => (await page.locator("fault-lab").boundingBox())?.height ?? 0;

async function expectFitted(page: Page, lab: Lab) {
  await lab.settled();
  await expect
    .poll(async () => Math.abs((await heightOf(page)) - (await edges(lab, ".app")).height))
    .toBeLessThan(4);
  await expect
    .poll(() => lab.page.evaluate(() => document.documentElement.scrollHeight - innerHeight))
    .toBeLessThan(1);
}

test("on a phone the schematic is whole on the first screen, before the list and the source", async () => {
  const lab = await site.open("", { viewport: { width: 390, height: 664 } });
  await expect.poll(async () => (await edges(lab, ".view")).bottom).toBeLessThanOrEqual(664);
  expect((await edges(lab, ".canvas")).height).toBeGreaterThan(250);
  expect(await lab.page.evaluate(() => scrollY)).toBe(0);
  const order = await lab.page
    .locator(".pane, .run")
    .evaluateAll((parts) => parts.map((part) => part.getAttribute("class")));
  expect(order.join()).toMatch(/pane-view.*run.*pane-faults.*pane-source/);

  await lab.page.getByLabel("Search faults").fill("third /0");
  await lab.page.getByRole("option", { name: / third \/0/ }).click();
  await expect.poll(lab.view).toContain("third /0");
  expect((await edges(lab, ".view")).top).toBeGreaterThanOrEqual(0);
});

test("on a phone Stop is in sight while a long view runs", async () => {
  const lab = await site.open("#example=self-test", { viewport: { width: 390, height: 664 } });
  await lab.page.locator(".view button.primary").click();
  await lab.page.locator("button.stop").waitFor();
  const { top, bottom } = await edges(lab, "button.stop");
  expect([top >= 0, bottom <= 664]).toEqual([true, true]);
});

test("with our own iframe snippet in an 800 px column, the exercise is whole on the first screen", async () => {
  const author = await site.open("#example=find-it");
  await author.press("Share");
  const snippet = await author.page.getByRole("textbox", { name: "iframe snippet" }).inputValue();
  const page = await column(`<div style="width: 800px">${snippet}</div>`, 1100);
  const lab = await framed(page);
  expect((await edges(lab, ".view")).top).toBeLessThan(110);
  await expect.poll(async () => (await edges(lab, ".view")).bottom).toBeLessThanOrEqual(640);
  expect((await edges(lab, ".canvas")).height).toBeGreaterThan(250);
  expect(await page.evaluate(() => scrollY)).toBe(0);
});

test.for([390, 800, 1200])(
  "at %i px the element grows and shrinks with its content",
  async (width) => {
    const page = await column(
      `<fault-lab view="practice" fault="hold /1">${example("multiplexer.bench")}</fault-lab>`,
      width,
    );
    const lab = await framed(page);
    await expectFitted(page, lab);
    await lab.page.locator(".cm-content").waitFor();
    expect((await edges(lab, ".view")).bottom).toBeLessThanOrEqual(640);
    const before = await heightOf(page);
    await lab.show("Ports and netlist");
    await lab.press("Collapse the source");
    await lab.press("Collapse the view");
    await expectFitted(page, lab);
    expect(await heightOf(page)).toBeLessThan(before);
    await lab.press("Show the source");
    await lab.press("Show the view");
    await lab.show("Find it yourself");
    await expect.poll(() => heightOf(page)).toBe(before);
  },
);

test("a short source takes no more room than its lines", async () => {
  const lab = await framed(
    await column("<fault-lab>INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)</fault-lab>"),
  );
  await lab.page.locator(".cm-content").waitFor();
  expect((await edges(lab, ".editor")).height).toBeLessThan(120);
});

test("an element keeps the height that its author gives it, and can open two views", async () => {
  const page = await column(
    `<fault-lab style="height: 500px" fault="hold /1" beside="cnf">${example("multiplexer.bench")}</fault-lab>`,
    1200,
  );
  const lab = await framed(page);
  expect([await heightOf(page), (await edges(lab, ".app")).height]).toEqual([500, 498]);
  expect(await lab.page.getByRole("tabpanel").count()).toBe(2);
});
