// A mapped netlist with its cell library.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { useSite } from "./support/lab";
import { project } from "./support/tools";

const site = useSite();
const laptop = { viewport: { width: 1366, height: 768 } };
const folder = project("tests/cases/files/liberty");

test("a large library joins its netlist, and stays out of the link", async () => {
  const numbers = Array.from({ length: 200_000 }, (_, index) => Math.sin(index).toFixed(7));
  const library = readFileSync(`${folder}/demo.lib`, "utf8").replace("0.01", numbers.join(", "));
  const lab = await site.open("", laptop);
  await lab.dropDesign(`${folder}/routed.v`);
  expect(await lab.problems()).toContain("Liberty");
  await lab.drop({ name: "demo.lib.gz", content: gzipSync(library) });
  await expect.poll(lab.problems).toBe("");
  const status = await lab.generate();

  await lab.press("Share");
  const link = await lab.page.getByRole("textbox", { name: "link" }).inputValue();
  expect(link.length).toBeLessThan(2000);
  const other = await site.open(link);
  await expect.poll(other.status).toContain(/[\d.]+% coverage/.exec(status)?.[0]);
});

test("the schematic draws cells with their pins, and none of their gates", async () => {
  const lab = await site.open("", laptop);
  await lab.drop(`${folder}/routed.v`, `${folder}/demo.lib`);
  await expect.poll(lab.status).toContain("14 faults");
  await lab.settled();
  await lab.pickFault("u2/A2 /1");
  await lab.show("Schematic");
  const cell = lab.page.locator(".schematic .part.cell", { hasText: "a21oi_1" });
  await expect.poll(() => cell.locator(".pin").allTextContents()).toEqual(["A1", "A2", "B1", "Y"]);
  expect(await lab.page.locator(".schematic .part:is(.and, .nor, .buf)").count()).toBe(0);
  await expect.poll(() => lab.page.locator(".schematic .stuck").count()).toBe(1);
  await lab.screenshot("cells");
});
