// Faults in their author's terms, and the CNF view's reasons.
import { expect, test } from "vitest";
import { type Lab, useSite } from "./support/lab";
import { project } from "./support/tools";

const site = useSite();
const laptop = { viewport: { width: 1366, height: 768 } };

/** The rows in sight whose text runs out of them. */
const clipped = ({ page }: Lab) =>
  page.locator('.fault-rows :is([role="option"], .heading)').evaluateAll((rows) =>
    rows
      .filter((row) => {
        const frame = row.getBoundingClientRect();
        return [...row.querySelectorAll(".text, .name")].some((part) => {
          const { top, bottom, right } = part.getBoundingClientRect();
          return top < frame.top || bottom > frame.bottom || right > frame.right;
        });
      })
      .map((row) => row.textContent),
  );

test("the counter's faults are described, grouped, and found by their descriptions", async () => {
  const lab = await site.open("", laptop);
  const { page } = lab;
  await lab.dropDesign(project("tests/cases/counter.vhd"));
  await lab.pickFault("bit 2 of the reset of cnt, line 14, stuck at 1");
  const heading = page.locator(".verdict");
  await expect.poll(() => heading.innerText()).toMatch(/cnt\.g24 \/1.*bit 2 of the reset of cnt/s);
  await lab.pickFault("cnt.g24 /0");
  await heading.getByText(/It stands for \d+ equivalent faults/).click();
  await expect.poll(() => heading.innerText()).toContain("rst->cnt.g24 /1 the input rst where");
  expect(await clipped(lab)).toEqual([]);
  await lab.screenshot("described-counter");

  await lab.generate();
  await lab.press("Fold");
  expect(await lab.faults()).toEqual([]);
  const statement = page.locator(".fault-rows .heading", { hasText: "17: cnt <= cnt + 1;" });
  const total = Number(/\/(\d+)$/.exec(await statement.innerText())?.[1]);
  await lab.screenshot("described-folded");
  await statement.click();
  await expect.poll(() => page.getByRole("option", { name: "cnt + 1" }).count()).toBeGreaterThan(3);
  expect((await lab.faults()).length).toBeLessThanOrEqual(total);
  expect(await lab.violations()).toEqual([]);
});

test("no two paths look alike", async () => {
  const lab = await site.open("#example=slow-gate", laptop);
  const names = await lab.faults();
  expect(names).toContain("a0->g0->c1->t1->c2->rippled->cout /rise");
  expect(new Set(names).size).toBe(names.length);
  expect(await clipped(lab)).toEqual([]);
  await lab.screenshot("described-paths");
  await lab.page.getByRole("listbox", { name: "Faults" }).press("End");
  const isInSight = async () => {
    const [list, row] = await Promise.all(
      ["", ' [aria-selected="true"]'].map((it) =>
        lab.page.locator(`.fault-rows${it}`).boundingBox(),
      ),
    );
    return !!list && !!row && row.y >= list.y && row.y + row.height <= list.y + list.height + 1;
  };
  await expect.poll(isInSight).toBe(true);
});

test("an untestable fault's chain is lit on the gates, and its core is marked", async () => {
  const lab = await site.open("#example=redundancy", laptop);
  const { page } = lab;
  await expect.poll(lab.view).toMatch(/unsatisfiable: \d+ of its \d+ clauses contradict/);
  const size = Number(/unsatisfiable: (\d+)/.exec(await lab.view())?.[1]);
  expect(await lab.view()).toMatch(/a′ a in the faulty.*a@2 a in cycle 2.*a~3 a step/s);
  const lit = (tone: string) => () => page.locator(`.part.tone-${tone} .name`).allTextContents();
  await page.getByText("a = 1 and b = 1, since hold = 1").first().click();
  await expect.poll(lit("accent")).toEqual(["a", "b"]);
  await expect.poll(lit("note")).toEqual(["hold"]);
  await lab.screenshot("chain-step");
  await page.getByRole("list", { name: "Steps" }).press("End");
  await expect.poll(() => page.locator(".chain [aria-current]").innerText()).toMatch(/contradicts/);
  await expect.poll(lit("bad")).not.toEqual([]);
  await lab.screenshot("chain-conflict");
  await page.getByLabel("Only the core").check();
  await expect.poll(() => page.locator(".cnf .clause:not(.core)").count()).toBe(0);
  expect(await lab.download("Core")).toMatch(new RegExp(`^p cnf \\d+ ${size}$`, "m"));
  expect(await lab.violations()).toEqual([]);
});

test("a test of VHDL is stepped through, with clauses under the source's equations", async () => {
  const lab = await site.open("", laptop);
  await lab.dropDesign(project("tests/cases/counter.vhd"));
  await lab.pickFault("cnt.g18 /1");
  await lab.show("CNF");
  await expect.poll(lab.view).toContain("To activate the fault, (cnt + 1)[2] = 0.");
  for (let step = 0; step < 4; step++) await lab.press("Next step");
  await expect.poll(lab.view).toContain("Step 5 of");
  await lab.screenshot("chain-vhdl");
  await lab.page.getByLabel("Role").selectOption("good");
  await lab.page.getByRole("group", { name: "Clauses" }).press("Home");
  await expect.poll(lab.view).toContain("cnt⁺ = ");
  expect(await lab.page.locator(".cnf").innerText()).not.toContain("cnt.g");
  await lab.screenshot("clauses-vhdl");
});
