import { expect, test } from "vitest";
import { type Lab, useSite } from "./support/lab";
import { project } from "./support/tools";

const site = useSite();
const LAPTOP = { viewport: { width: 1366, height: 768 } };

async function open(file: string | { name: string; content: string }) {
  const lab = await site.open("", LAPTOP);
  await lab.dropDesign(typeof file === "string" ? project(file) : file);
  return lab;
}

const block = (lab: Lab, kind: string) => lab.page.locator(`.block.is-${kind}`);
const trail = async (lab: Lab) =>
  lab.page
    .getByRole("navigation", { name: "Open blocks" })
    .locator("b, button:not(.hint)")
    .allInnerTexts();

/** The drawing needs no scrolling, and none of its text is under 11 px. */
async function expectLegible(lab: Lab) {
  await lab.settled();
  const measure = () =>
    lab.page.locator(".paper").evaluate((paper) => ({
      scrolls: paper.scrollWidth > paper.clientWidth || paper.scrollHeight > paper.clientHeight,
      isSmall: [...paper.querySelectorAll("text")].some(
        (text) =>
          parseFloat(getComputedStyle(text).fontSize) * (text.getScreenCTM()?.a ?? 0) < 10.99,
      ),
    }));
  await expect.poll(measure).toEqual({ scrolls: false, isSmall: false });
}

test("the counter is four blocks, and a block opens to its gates and closes again", async () => {
  const lab = await open("tests/cases/counter.vhd");
  await expect.poll(() => lab.page.locator(".block:not(.port)").count()).toBe(4);
  expect(await block(lab, "mux").count()).toBe(2);
  expect(await block(lab, "register").locator("text").allTextContents()).toContain(
    "async reset to 0",
  );
  await expectLegible(lab);
  await lab.screenshot("blocks-counter");

  await block(lab, "arithmetic").click();
  await expect.poll(() => lab.page.locator(".selected-line").innerText()).toContain("cnt + 1");
  await expect.poll(() => lab.page.locator(".faults h2").innerText()).toMatch(/\d+ of \d+/);
  await lab.press("Open operator + 1");
  await expect.poll(() => lab.page.locator(".part.xor, .part.xnor").count()).toBe(3);
  expect(await trail(lab)).toEqual(["counter", "cnt", "+ 1"]);
  await expectLegible(lab);
  await lab.press("counter");
  await expect.poll(() => block(lab, "mux").count()).toBe(2);
  expect(await lab.violations()).toEqual([]);
});

test("a sequence is stepped through, with values in each radix", async () => {
  const lab = await open("tests/cases/counter.vhd");
  await lab.page.getByLabel("Scan").selectOption("none");
  await lab.pickFault("d[3] /0");
  const shown = () => block(lab, "output").locator(".value").textContent();
  await lab.page.getByLabel("Values").selectOption("binary");
  await expect
    .poll(() => block(lab, "output").locator("title").textContent())
    .toMatch(/shows 1([01]{3})\/0\1/);
  const good = parseInt(
    /shows (\d+)/.exec((await block(lab, "output").locator("title").textContent()) ?? "")?.[1] ??
      "",
    2,
  );
  await lab.page.getByLabel("Values").selectOption("decimal");
  await expect.poll(shown).toBe(`${good}/${good - 8}`);
  await lab.page.getByLabel("Values").selectOption("hex");
  await expect.poll(shown).toBe(`${good.toString(16).toUpperCase()}/${good - 8}`);
  await lab.press("Earlier");
  await expect
    .poll(() => block(lab, "register").locator("title").first().textContent())
    .toContain(`next value ${good.toString(16).toUpperCase()}/`);
  expect(await shown()).not.toContain("/");
  expect(await lab.page.locator(".wire.on-path").count()).toBeGreaterThan(1);
  await expectLegible(lab);
  await lab.screenshot("blocks-sequence");
});

test("coverage by block shows where the faults that have no test are", async () => {
  const content = `
    entity two is port (a, b, c : in bit; sound, odd : out bit); end;
    architecture rtl of two is begin
      sound <= a xor c;
      odd <= a or (a and b);
    end;`;
  const lab = await open({ name: "two.vhd", content });
  await lab.press("Show each block's coverage");
  const titles = (tone: string) => () =>
    lab.page.locator(`.block.gate.${tone} > title`).allTextContents();
  await expect.poll(titles("covered")).toContainEqual(expect.stringMatching(/^gate xor/));
  expect(await titles("weak")()).toContainEqual(expect.stringMatching(/^gate and[^]*untestable/));
});

test.each(["acc8", "risc16"])("%s opens whole and legible, at the top and inside", async (name) => {
  const lab = await open(`examples/${name}.vhd`);
  await expectLegible(lab);
  await lab.screenshot(`blocks-${name}`);
  await lab.press("Unfold");
  await lab.pickFault((await lab.faults()).at(-1) ?? "");
  await expect.poll(() => lab.page.locator(".blocks .site").count()).toBe(1);
  await expectLegible(lab);
  for (let depth = 1; depth < 4 && (await lab.page.locator(".block.group").count()) > 0; depth++) {
    await lab.page.locator(".block.group .opener").first().click();
    await expectLegible(lab);
  }
  expect((await trail(lab)).length).toBeGreaterThan(1);
});

test("a long way through a netlist is folded, and unfolds on demand", async () => {
  const gates = Array.from({ length: 30 }, (_, at) => `n${at + 1} = XOR(n${at}, k)\n`);
  const lab = await open({
    name: "chain.bench",
    content: `INPUT(n0)\nINPUT(k)\nOUTPUT(n30)\n${gates.join("")}`,
  });
  await lab.pickFault("n0 /0");
  await expect
    .poll(() => lab.page.locator(".part.cut").allTextContents())
    .toContainEqual(expect.stringMatching(/\d+ gates/));
  expect(await lab.page.locator(".part.output.on-path").count()).toBe(1);
  await expectLegible(lab);
  await lab.press("Draw more");
  await expect.poll(() => lab.page.locator(".part.xor").count()).toBe(30);
});
