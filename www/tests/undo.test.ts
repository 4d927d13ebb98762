// Whatever replaces typed text can be undone, and says so.
import { expect, test } from "vitest";
import { COUNTER } from "./support/counter";
import { example } from "./support/designs";
import { drafted, field, reload } from "./support/keeping";
import { linkTo, useSite } from "./support/lab";
import { project } from "./support/tools";

const site = useSite();
const MINE = "a1 a0 b1 b0 cin\n1  0  0  1  1\n";
const theirs = { name: "theirs.pat", content: "a1 a0 b1 b0 cin\n1 1 0 0 0\n0 0 1 1 1\n" };

test("typing is no replacement, and a dropped table is", async () => {
  const lab = await site.open("#example=grade");
  const patterns = field(lab, "Patterns");
  await patterns.fill(MINE);
  expect(await lab.notices()).toBe("");
  await lab.drop(theirs);
  await expect.poll(lab.notices).toMatch(/Opened theirs\.pat in place of your patterns/);
  expect(await patterns.inputValue()).toBe(theirs.content);
  await lab.press("Undo");
  expect(await patterns.inputValue()).toBe(MINE);
  expect(await lab.notices()).toBe("");
});

test("replaced text outlasts its notice and a reload, and so does what was typed over it", async () => {
  const lab = await site.open("#example=grade");
  const patterns = field(lab, "Patterns");
  await patterns.fill(MINE);
  await lab.drop(theirs);
  await drafted(lab, "in place of");
  await reload(lab);
  const later = `${theirs.content}1 1 1 1 1\n`;
  await patterns.fill(later);
  expect(await lab.violations()).toEqual([]);
  await lab.press("Bring back the earlier text");
  expect(await patterns.inputValue()).toBe(MINE);
  await lab.press("Drafts");
  await lab.page.getByRole("button", { name: /^Undo: The earlier text is back/ }).click();
  expect(await patterns.inputValue()).toBe(later);
});

test("a made-up device gives typed responses back", async () => {
  const lab = await site.open("#example=diagnose");
  const observed = field(lab, "Observed responses");
  await observed.fill(MINE);
  await lab.press("Make up a faulty device");
  await expect.poll(lab.notices).toMatch(/in place of your responses/);
  expect(await observed.inputValue()).toContain("|");
  await lab.press("Undo");
  expect(await observed.inputValue()).toBe(MINE);
});

test("a dropped description gives the typed one back", async () => {
  const lab = await site.open("#example=self-test");
  const description = field(lab, "Description");
  await description.press("Control+Home");
  await lab.page.keyboard.type("# my own notes\n");
  await lab.drop(project("examples/risc16.toml"));
  await expect.poll(lab.notices).toMatch(/risc16\.toml in place of your description/);
  await expect.poll(() => description.innerText()).not.toContain("my own notes");
  await lab.press("Undo");
  await expect.poll(() => description.innerText()).toContain("my own notes");
  await expect.poll(lab.view).toContain("acc8.toml");
});

test("a button that clears typed values is under the same rule", async () => {
  const lab = await site.open("#example=solve");
  const given = lab.page.getByRole("textbox", { name: /^Given value of/ }).first();
  await given.fill("1");
  await given.press("Enter");
  expect(await lab.notices()).toBe("");
  await lab.press("Clear the given values");
  await expect.poll(lab.notices).toMatch(/Cleared your given values/);
  await lab.press("Undo");
  await expect.poll(() => given.inputValue()).toBe("1");
});

test("a one-line field that was never left survives a reload", async () => {
  const lab = await site.open("#example=grade");
  await lab.press("Options");
  await field(lab, "Hold").pressSequentially("cin=0");
  await reload(lab);
  await lab.page.getByRole("button", { name: "Options (hold)" }).waitFor();
  await expect.poll(() => lab.page.url()).toBe(site.url());
});

const counter = Object.values(COUNTER).map(({ name, content }) => ({ name, text: content }));

test("options of an earlier design end when another is pasted over it, and not at an edit", async () => {
  const text = counter.map((file) => file.text).join("");
  const state = {
    design: { top: "tally", generics: [{ name: "INVERTED", value: "true" }] },
    setup: { observe: "total", set: "en=1", scan: "none", seed: 5 },
  };
  const lab = await site.open(linkTo({ files: [{ name: "all.vhd", text }], state }));
  const options = () => lab.page.getByRole("button", { name: /^Options/ }).innerText();
  await lab.replaceSource(
    text.replace("clk, en : in std_logic; total", "clk, en, spare : in std_logic; total"),
  );
  await lab.page.getByText("2 inputs").waitFor();
  expect([await options(), await lab.notices()]).toEqual(["Options (observe, hold)", ""]);

  await lab.replaceSource(example("voter.vhd"));
  await expect
    .poll(lab.notices)
    .toMatch(/Cleared the options of tally: top, generics, .*held inputs, scan/);
  await expect.poll(lab.status).toMatch(/^Ready: \d+/);
  expect([await options(), await lab.problems()]).toEqual(["Options", ""]);
  await lab.press("Options");
  expect(await lab.page.getByLabel("Seed").first().inputValue()).toBe("5");
  await lab.press("Undo");
  await expect.poll(options).toBe("Options (observe, hold)");
  await expect.poll(lab.problems).toMatch(/tally/);
  expect(await lab.notices()).toBe("");
});

test("options of one top end when another is chosen", async () => {
  const state = {
    design: { generics: [{ name: "INVERTED", value: "true" }] },
    setup: { observe: "total" },
  };
  const lab = await site.open(linkTo({ files: counter, state }));
  await lab.press("Top and generics");
  await lab.page.getByRole("combobox", { name: "Top" }).selectOption("step");
  await expect.poll(lab.notices).toMatch(/options of tally: generics, observed outputs/);
  await expect.poll(lab.status).toMatch(/^Ready: \d+/);
  expect(await lab.page.getByRole("combobox", { name: "Top" }).inputValue()).toBe("step");
});

test("a fault list and a model for VHDL end with their design", async () => {
  const lab = await site.open("#example=redundancy");
  await lab.drop({ name: "mine.flt", content: "a /0\nb /0\n" });
  await expect.poll(lab.faults).toEqual(["a /0", "b /0"]);
  await lab.replaceSource(example("voter.vhd"));
  await expect.poll(lab.notices).toMatch(/Cleared the options of .*fault list/);
  await lab.page.getByRole("combobox", { name: "Faults" }).selectOption("rtl-bit");
  await lab.settled();
  await lab.replaceSource(example("adder.bench"));
  await expect.poll(lab.notices).toMatch(/options of voter: fault model/);
  expect(await lab.generate()).toMatch(/^100%/);
});
