import { expect, test } from "vitest";
import { useSite } from "./support/lab";

const site = useSite();

test("a functional fault has equations, values and slices, and a held input takes its test away", async () => {
  const lab = await site.open("#example=functional-fault");
  await expect.poll(lab.view).toContain("each = member·offer + ¬member·price");
  await expect.poll(lab.view).toMatch(/charge\s+105\s+≠ 200/);
  await expect.poll(lab.view).toContain("dearer′ ≠ dearer");
  expect(await lab.violations()).toEqual([]);
  await lab.screenshot("rtl-equations");

  await lab.press("CNF");
  await expect.poll(lab.view).toMatch(/Bit \d/);
  await lab.screenshot("rtl-slices");

  await lab.press("Options (observe)");
  await lab.page.getByLabel(/^Hold/).fill("member=0");
  await lab.page.getByLabel(/^Hold/).press("Enter");
  await expect.poll(() => lab.page.locator(".verdict").innerText()).toContain("cannot be observed");
  await expect
    .poll(async () => (await lab.page.locator(".marked.bad").allInnerTexts()).join(""))
    .toContain("charge > price");
  await lab.screenshot("rtl-hidden");
});

test("faults are picked in the gutter, followed through the graphs and written out", async () => {
  const lab = await site.open("#example=mutation");
  const graph = async () => (await lab.page.locator(".graph .node").allTextContents()).join("\n");
  await expect.poll(graph).toMatch(/⚠ left <= left - 1;t = 2 · observable/);
  await lab.page.getByLabel(/Values in row/).fill("2");
  await expect.poll(graph).toMatch(/observable→ \d \/ \d/);
  await lab.screenshot("rtl-control-flow");

  await lab.press("Data flow");
  await expect.poll(graph).toContain("ticks = ");
  await lab.screenshot("rtl-data-flow");

  await lab.press("Faulty VHDL");
  expect(await lab.download("Faulty file")).toContain("left <= left + 1;");
  await lab.screenshot("rtl-faulty");

  await lab.generate();
  const mark = lab.page.locator(".gutter-mark").last();
  await expect.poll(() => mark.innerText()).toMatch(/^\d+\/\d+$/);
  await mark.click();
  await expect.poll(() => lab.page.locator(".verdict h2").innerText()).toMatch(/^line 33: /);
  await lab.press("Equations");
  await expect.poll(lab.view).toContain("left⁺ = ¬reset·load·ticks + ");
  await lab.screenshot("rtl-gutter");
});

test("given values are solved or contradict one another, and a table is verified", async () => {
  const lab = await site.open("#example=solve");
  await expect.poll(lab.view).toContain("This is one solution");
  await lab.press("Verify");
  await expect.poll(lab.view).toMatch(/2\s+dearer\s+1\s+0/);
  await lab.screenshot("rtl-solve");
  await lab.page.getByLabel("Given value of count").fill("2");
  await lab.page.getByLabel("Given value of count").press("Enter");
  await expect.poll(lab.view).toContain("never has the given count, total");
  await lab.page.getByLabel("Given value of count").fill("16");
  await lab.page.getByLabel("Given value of count").press("Enter");
  await expect.poll(lab.view).toContain("does not fit");
  expect(await lab.violations()).toEqual([]);
});

test("an operator's test is lifted, and each of its faults can be opened", async () => {
  const lab = await site.open("#example=lift");
  await lab.press("Lift its test");
  await expect.poll(lab.view).toContain("applied and observed");
  expect(await lab.violations()).toEqual([]);
  await lab.screenshot("rtl-lift");
  await lab.page
    .getByRole("button", { name: /^charge=/ })
    .first()
    .click();
  await expect.poll(lab.view).toContain("charge′ = ");
});
