import { expect, test } from "vitest";
import { type Lab, useSite } from "./support/lab";

const site = useSite();

const cycle = (lab: Lab) => lab.page.getByRole("list", { name: "Shift cycle" }).getByRole("button");
const figure = (lab: Lab, label: string) =>
  lab.page.locator(".figures div", { hasText: label }).locator("dd").innerText();

async function openLock() {
  const lab = await site.open("#example=lock");
  await expect.poll(lab.view).toContain("Proved by SAT");
  return lab;
}

test("the cost follows the order, by keys and by dragging", async () => {
  const lab = await openLock();
  await expect.poll(lab.view).toMatch(/The cheapest of all cycles[^]*no arc leaves alarm/);
  expect(await lab.violations()).toEqual([]);
  await lab.screenshot("fsm");
  const [cheapest, natural] = [await figure(lab, "This order"), await figure(lab, "Natural order")];
  expect(parseInt(cheapest)).toBeLessThan(parseInt(natural));
  await lab.press("Use the natural order");
  await expect.poll(() => figure(lab, "This order")).toBe(natural);

  await lab.press("opened");
  await lab.page.keyboard.press("ArrowRight");
  await expect
    .poll(() => cycle(lab).allInnerTexts())
    .toEqual(["idle", "alarm", "opened", "one", "two", "three"]);
  await lab.page.keyboard.press("ArrowRight");
  await expect
    .poll(() => cycle(lab).allInnerTexts())
    .toEqual(["idle", "alarm", "one", "opened", "two", "three"]);
  await cycle(lab).nth(5).dragTo(cycle(lab).nth(1));
  await expect
    .poll(() => cycle(lab).allInnerTexts())
    .toEqual(["idle", "three", "alarm", "one", "opened", "two"]);
  await expect
    .poll(lab.view)
    .toMatch(/following <= one; end if;\s+\+ +if Sh = '1' then following <= three;/);

  await lab.press("Find the cheapest");
  await expect.poll(() => figure(lab, "This order")).toBe(cheapest);
});

test("Apply changes the source, and can be taken back", async () => {
  const lab = await openLock();
  const port = /Sh +: in +std_logic := '0'/;
  expect(await lab.download("Testbench")).toContain("entity lock_tb");
  await lab.press("Apply");
  await expect.poll(lab.source).toMatch(port);
  await lab.page.locator(".notices").getByRole("button", { name: "Undo" }).click();
  await expect.poll(lab.source).not.toMatch(port);

  await lab.press("Apply");
  await expect.poll(lab.source).toMatch(port);
  await lab.press("Compare coverage");
  await expect.poll(lab.view).toMatch(/Before\s+[\d.]+%[^]*With Sh\s+[\d.]+%/);
  expect(await lab.violations()).toEqual([]);
  await lab.page.getByRole("group", { name: "Tests without scan" }).scrollIntoViewIfNeeded();
  await lab.screenshot("fsm-applied");
  await lab.press("Take it out again");
  await expect.poll(lab.source).not.toMatch(port);
});

test("one's own codes are priced, and wrong ones are explained", async () => {
  const lab = await openLock();
  await lab.page.getByLabel("Encoding").selectOption("given");
  const codes = lab.page.getByRole("textbox", { name: "Codes" });
  await expect.poll(() => codes.inputValue()).toMatch(/^idle=000, opened=001/);
  await codes.fill("111, 110, 101, 100, 011, 011");
  await codes.press("Enter");
  await expect.poll(lab.view).toContain("two states have the code 011");
  await codes.fill("111, 110, 101, 100, 011, 010");
  await codes.press("Enter");
  await expect.poll(lab.view).toMatch(/^idle\t.*\t111\t/m);
});

test("the user picks among several machines", async () => {
  const lab = await openLock();
  await lab.dropDesign("tests/fsm/designs/hierarchy.vhd");
  await lab.show("State machine");
  await lab.page.getByRole("combobox", { name: "Machine" }).selectOption("both.second.state");
  await expect.poll(lab.view).toContain("grants(1), Sh => Sh");
});

test("a design without a machine gets the reason", async () => {
  const lab = await openLock();
  await lab.replaceSource(
    "entity e is port (a : in bit; y : out bit); end; architecture b of e is begin y <= a; end;",
  );
  await expect.poll(lab.view).toContain("no state machine");
});
