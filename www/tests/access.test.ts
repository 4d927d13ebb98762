// Every view for everybody: narrow and wide, light and dark, and by keyboard alone.
import { expect, test } from "vitest";
import { example } from "./support/designs";
import { type Lab, linkTo, useSite } from "./support/lab";

const site = useSite();

const LOOKS = [
  { width: 1440, colorScheme: "light" },
  { width: 1440, colorScheme: "dark" },
  { width: 390, colorScheme: "light" },
  { width: 390, colorScheme: "dark" },
] as const;

async function inspect(lab: Lab, name: string) {
  await lab.settled();
  await lab.screenshot(name.toLowerCase().replace(/\W+/g, "-"));
  expect.soft(await lab.violations(), name).toEqual([]);
}

test.for(LOOKS)(
  "axe finds nothing serious at $width px, $colorScheme",
  { timeout: 400_000 },
  async ({ width, colorScheme }) => {
    const link = linkTo({ files: [{ name: "timer.vhd", text: example("timer.vhd") }], state: {} });
    const lab = await site.open(link, { viewport: { width, height: 900 }, colorScheme });
    const seen = new Set<string>();
    for (const model of ["stuck-at", "mutation", "transition", "path"]) {
      await lab.page.getByRole("combobox", { name: "Faults" }).first().selectOption(model);
      await lab.settled();
      await lab.generate();
      await lab.pickDetectedFault();
      for (const view of (await lab.viewTitles()).filter((title) => !seen.has(title))) {
        seen.add(view);
        await lab.show(view);
        await inspect(lab, `${width} ${colorScheme} ${view}`);
      }
      await lab.show("Waveform");
    }
    await lab.press("Options");
    await lab.replaceSource("entity broken is port (");
    await expect.poll(lab.problems).toMatch(/Error/);
    await lab.screenshot(`${width}-${colorScheme}-errors`);
    expect.soft(await lab.violations(), "errors").toEqual([]);
    await lab.replaceSource(example("timer.vhd"));
    for (const dialog of ["Examples", "Drafts", "Help", "Share", "Files…"]) {
      await lab.press(dialog);
      await lab.page
        .getByRole("dialog")
        .getByRole("button")
        .nth(dialog === "Help" ? 0 : 1)
        .waitFor();
      await inspect(lab, `${width} ${colorScheme} dialog ${dialog}`);
      await lab.press("Close");
    }
  },
);

test("the main flow needs only the keyboard", async () => {
  const lab = await site.open("#example=redundancy");
  const { keyboard } = lab.page;
  const tabTo = async (name: string) => {
    const focused = () =>
      lab.page.evaluate(
        () => document.activeElement?.ariaLabel ?? document.activeElement?.textContent,
      );
    for (let presses = 0; (await focused()) !== name; presses++) {
      expect(presses, `Tab never reaches ${name}`).toBeLessThan(60);
      await keyboard.press("Tab");
    }
  };
  await tabTo("Source");
  for (let line = 1; line < 10; line++) await keyboard.press("ArrowDown");
  await expect.poll(lab.faults).toEqual(["b->take_b /1", "s->take_b /1", "take_b /0"]);
  await tabTo("Generate tests");
  await keyboard.press("Enter");
  await expect.poll(lab.status).toMatch(/coverage/);
  await tabTo("Faults");
  await keyboard.press("End");
  await expect.poll(lab.view).toMatch(/take_b \/0\s+✓ detected/);
  await lab.page.getByRole("tab", { name: "Faults" }).focus();
  while (!(await lab.page.getByRole("tab", { name: "Patterns" }).count()))
    await keyboard.press("ArrowRight");
  await lab.page.getByRole("button", { name: "Patterns" }).waitFor();
  await tabTo("VHDL testbench");
  const [download] = await Promise.all([
    lab.page.waitForEvent("download"),
    keyboard.press("Enter"),
  ]);
  expect(download.suggestedFilename()).toBe("multiplexer_tb.vhd");
  await tabTo("Share");
  await keyboard.press("Enter");
  await lab.page.getByRole("dialog").waitFor();
  await keyboard.press("Escape");
  await expect
    .poll(() => lab.page.evaluate(() => document.activeElement?.textContent))
    .toBe("Share");
});
