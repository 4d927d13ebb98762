// One selection, in every view and in both directions.
import { expect, test } from "vitest";
import { blocks } from "./support/designs";
import { useSite } from "./support/lab";

const site = useSite();

test("a fault marks its line, and a line or a net narrows the list", async () => {
  const { page, faults } = await site.open("#example=redundancy");
  await page.getByRole("option", { name: "take_b /0" }).click();
  await expect.poll(() => page.locator(".fault-line").innerText()).toMatch(/^take_b/);
  await page.locator(".cm-lineNumbers").getByText("11", { exact: true }).click();
  await expect.poll(faults).toEqual(["a->hold /1", "b->hold /1", "hold /0"]);
  await page.locator(".cm-line", { hasText: "not_s  = NOT" }).click({ position: { x: 16, y: 8 } });
  await expect.poll(faults).toEqual(["not_s /1", "take_a /0"]);
  await page.getByRole("button", { name: "Only net not_s" }).click();
  await expect.poll(() => page.locator(".faults h2").innerText()).toBe("Faults 17");
});

test("a net picked in the schematic, the formula or the waveform is lit in the others", async () => {
  const lab = await site.open("#example=redundancy");
  const { page } = lab;
  const texts = (selector: string) => () => page.locator(selector).allTextContents();
  await lab.pickFault("take_a /0");
  await lab.press("Schematic");
  await page.locator(".part", { hasText: "take_b" }).locator("path").click();
  await expect.poll(texts(".selected-line")).toEqual(["take_b = AND(b, s)"]);
  await lab.press("Waveform");
  await expect.poll(texts(".lane.selected .name span")).toEqual(["take_b"]);
  await page.locator(".lane .name", { hasText: /^bin$/ }).click();
  await expect.poll(texts(".selected-line")).toEqual(["INPUT(b)"]);
  await lab.press("CNF");
  await page.getByLabel("Search variables").fill("not_s");
  await page.locator(".literal", { hasText: "not_s" }).first().click();
  await expect.poll(texts(".origin.selected b")).toEqual(["not_s = not(s)"]);
  await lab.press("Schematic");
  await expect.poll(texts(".part.selected .name")).toEqual(["not_s"]);
});

test("a list of 100,000 faults draws only the rows in sight, and a large circuit only a cone", async () => {
  const lab = await site.open();
  await lab.dropDesign({ name: "large.bench", content: blocks(450) });
  expect(Number((await lab.status()).replace(/\D/g, ""))).toBeGreaterThan(100_000);
  expect((await lab.faults()).length).toBeLessThan(80);
  await lab.page.getByRole("listbox").press("End");
  await expect.poll(lab.view).toMatch(/b449_71 \/1.*nets not drawn/s);
  await expect.poll(async () => (await lab.faults()).at(-1)).toBe("b449_71 /1");
  await lab.page.getByLabel("Search faults").fill("B300_71/1");
  await expect.poll(lab.faults).toEqual(expect.arrayContaining(["b300_71 /1"]));
  await expect.poll(async () => (await lab.faults()).length).toBeLessThan(4);
});

test("hints lead a student to a test, and the verdict is not given away", async () => {
  const lab = await site.open("#example=find-it");
  await expect.poll(lab.view).toMatch(/Not activated/);
  expect(await lab.view()).not.toMatch(/✓ detected/);
  await lab.press("Hint");
  await expect.poll(lab.view).toContain("Make t0 1. For that, p0 and cin must be 1.");
  const input = (name: string) =>
    lab.page.locator(".part.input", { hasText: name }).locator(".name");
  for (const name of ["cin", "a0", "b0", "b0"]) {
    await input(name).click();
    await lab.settled();
  }
  await expect.poll(lab.view).toMatch(/Activated, but the effect stops/);
  await lab.press("Hint");
  await lab.press("Another hint");
  await expect.poll(lab.view).toMatch(/Set [ab]1 to [01]/);
  await lab.press("Solver's answer");
  await lab.press("Apply");
  await expect.poll(lab.view).toMatch(/Detected: (s1|cout) is/);
});

test("the fault of a made-up device is among the exact candidates", async () => {
  const lab = await site.open("#example=diagnose");
  await lab.press("Make up a faulty device");
  await lab.page.getByText("Which fault was hidden?").click();
  const hidden = await lab.page.locator("details code").innerText();
  await lab.press("Find the fault");
  await expect.poll(lab.view).toContain(`${hidden}\t✓ exact`);
});
