// Verdicts on VHDL: legal rows, and the limits of the model, as the page tells them.
import { expect, test } from "vitest";
import { useSite } from "./support/lab";

const site = useSite();

const guarded = `library ieee; use ieee.std_logic_1164.all;
entity either is port (a, b : in std_logic; y : out std_logic); end;
architecture rtl of either is begin
  assert (a and b) /= '1' severity failure;
  y <= a or b;
end;`;

test("a fault that needs an illegal row says so, and the option tests it", async () => {
  const lab = await site.open();
  await lab.dropDesign({ name: "either.vhd", content: guarded });
  await lab.page.getByRole("combobox", { name: "Faults" }).selectOption("mutation");
  expect(await lab.generate()).toContain("1 untestable");
  const run = lab.page.locator(".run");
  await expect.poll(() => run.innerText()).toContain("Allow illegal rows");
  await lab.pickFault("line 5: or becomes xor");
  await lab.press("Faults");
  await expect.poll(lab.view).toContain("No legal row detects the fault");
  await lab.screenshot("legal-rows");

  await lab.press("Options");
  await lab.page.getByLabel("Allow illegal rows").check();
  expect(await lab.generate()).toContain("0 untestable");
  await expect.poll(() => run.innerText()).toContain("stops a simulator");
});

test("a floating pin is named as a limit of the model", async () => {
  const lab = await site.open();
  await lab.dropDesign("tests/cases/verdicts/tristate_out.vhd");
  expect(await lab.generate()).toContain("0 untestable");
  await expect.poll(() => lab.page.locator(".run").innerText()).toContain("limit of the model");
  await lab.screenshot("model-limit");
});
