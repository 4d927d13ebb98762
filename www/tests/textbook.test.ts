import { expect, test } from "vitest";
import { useSite } from "./support/lab";

const site = useSite();
const LAPTOP = { viewport: { width: 1366, height: 768 } };

async function example(id: string) {
  const lab = await site.open(`#example=${id}`, LAPTOP);
  await lab.settled();
  return lab;
}

test("a net's measures are worked out on a click, and stand beside the source", async () => {
  const lab = await example("testability");
  await expect.poll(() => lab.page.locator(".gutter-mark").allInnerTexts()).toContain("3,2,9");
  await lab.screenshot("textbook-testability");
  await lab.page.locator(".schematic .part.nand .name").first().click();
  await expect.poll(lab.view).toContain("CC0(m) = CC1(a) + CC1(b) + 1 = 1 + 1 + 1 = 3");
  await lab.page.getByLabel("Measure").selectOption("p1");
  await expect.poll(lab.view).toContain("P1(m) = 1 − P1(a) × P1(b) = 1 − 0.5 × 0.5 = 0.75");
  await lab.screenshot("textbook-working");
  expect(await lab.violations()).toEqual([]);
});

test("the chosen collapsing is the list that a coverage is of", async () => {
  const lab = await example("collapsing");
  expect(await lab.generate()).toMatch(/7 of 9 detected.*collapsed by dominance/s);
  await lab.settled();
  expect(await lab.page.locator("main").innerText()).toMatch(
    /misleads here.*Dropped.*both \/1 dominates/s,
  );
  await lab.screenshot("textbook-collapsing");
  expect(await lab.violations()).toEqual([]);
  await lab.press("None: 22");
  expect(await lab.generate()).toMatch(/of 22 detected.*uncollapsed/s);
});

test("a search steps both ways, and follows a student's decisions", async () => {
  const lab = await example("podem");
  await lab.press("Next step");
  expect(await lab.view()).toContain("Aim for p = 0, to activate the fault.");
  await lab.press("Back");
  expect(await lab.view()).toContain("Every free input starts at X.");
  await lab.page.getByLabel("Algorithm").selectOption("d");
  await lab.settled();
  await lab.press("To the end");
  await lab.settled();
  expect(await lab.view()).toMatch(/That is a test.*SAT\s+solver finds it detected/s);
  await lab.screenshot("textbook-d");

  await lab.page.getByLabel("Algorithm").selectOption("podem");
  await lab.page.getByLabel("Who chooses").selectOption("own");
  await lab.settled();
  await lab.press("To the end");
  await lab.press("a = 0");
  await lab.settled();
  await lab.press("To the end");
  await lab.settled();
  expect(await lab.page.getByRole("tabpanel").textContent()).toMatch(/a = 0 ✗.*a = 1/s);
  await lab.screenshot("textbook-own");
  expect(await lab.violations()).toEqual([]);
});

test("the three simulators find the same faults, and a bad row is refused", async () => {
  const lab = await example("fault-simulation");
  const found = new Set<string | undefined>();
  for (const method of ["deductive", "parallel", "critical-path"]) {
    await lab.page.getByLabel("Method").selectOption(method);
    await lab.settled();
    await lab.page.getByLabel("Step", { exact: true }).fill("8");
    await lab.settled();
    found.add(/The row 1110 detects .*/.exec(await lab.view())?.[0]);
    await lab.screenshot(`textbook-${method}`);
  }
  expect([...found]).toEqual([expect.stringContaining("m /1")]);
  await lab.page.getByLabel("Row", { exact: true }).fill("12");
  await lab.page.keyboard.press("Enter");
  await expect.poll(lab.view).toContain("the row needs 4 bits");
});

test("two faults of a dictionary are told apart", async () => {
  const lab = await example("dictionary");
  await lab.generate();
  await lab.page.getByLabel("Tell apart").selectOption({ index: 1 });
  await expect.poll(lab.view).toMatch(/give different outputs|No test can tell/);
  await lab.screenshot("textbook-dictionary");
  expect(await lab.violations()).toEqual([]);
});

test("a long trace is cut with a message", async () => {
  const lab = await example("podem");
  const inputs = Array.from({ length: 10 }, (_, index) => `i${index}`);
  const parity = `XOR(${inputs.join(", ")})`;
  const ports = inputs.map((name) => `INPUT(${name})\n`).join("");
  const content = `${ports}OUTPUT(y)\na = ${parity}\nb = ${parity}\ny = XOR(a, b)\n`;
  await lab.dropDesign({ name: "parity.bench", content });
  await lab.show("PODEM and D");
  await lab.page.getByRole("combobox", { name: "Fault", exact: true }).selectOption("y /0");
  await expect.poll(lab.view).toContain("The trace is cut after 2000 steps");
  await lab.press("To the end");
  await expect.poll(lab.view).toContain("1023 backtracks");
  await lab.screenshot("textbook-cut");
});

test("bridges are picked by their nets, and one with feedback is refused", async () => {
  const lab = await example("bridging");
  expect(await lab.view()).toMatch(/The bridge pulls \w+ to 0/);
  await lab.screenshot("textbook-bridging");
  await lab.press("Options");
  await lab.page.getByLabel("Nets to bridge").fill("s, y");
  await lab.page.keyboard.press("Enter");
  await lab.page.getByText("has feedback").first().waitFor();
});

test("a lecturer asks for a net's SCOAP, and a student's numbers are marked", async () => {
  const lab = await example("testability");
  await lab.show("Make an exercise");
  await lab.page.getByLabel("Kind").selectOption("work-it-out");
  await lab.page.getByLabel("Nets", { exact: true }).fill("m");
  await lab.page.keyboard.press("Enter");
  await lab.press("Make the exercise");
  await lab.press("Preview as a student");
  const answer = async (label: string, value: string) => {
    await lab.page.getByLabel(label).fill(value);
    await lab.page.keyboard.press("Tab");
  };
  const shown = () => lab.page.locator("main").innerText();
  await answer("CC0(m)", "3");
  await answer("CC1(m)", "2");
  await answer("CO(m)", "8");
  await lab.press("Check");
  await expect.poll(shown).toMatch(/2 of 3 answers right.*Look again at “CO\(m\)”/s);
  await lab.screenshot("textbook-exercise");
  await answer("CO(m)", "9");
  await lab.press("Check");
  await expect.poll(shown).toContain("3 of 3 answers right");
});
