// Links and drafts: the same result for whoever opens them, and no work lost.
import { expect, test } from "vitest";
import { blocks, example } from "./support/designs";
import { Lab, linkTo, useSite } from "./support/lab";
import { VERSION_1 } from "./support/links";

const site = useSite();

async function openTab(lab: Lab, address = ""): Promise<Lab> {
  const tab = new Lab(await lab.page.context().newPage());
  await tab.page.goto(site.url() + address);
  await tab.settled();
  return tab;
}

async function typeDraft(lab: Lab, comment: string) {
  await lab.replaceSource(`-- ${comment}\n${example("voter.vhd")}`);
  const stored = () => lab.page.evaluate(() => JSON.stringify(Object.values(localStorage)));
  await expect.poll(stored).toContain(comment);
}

test("Share gives another browser the same files, settings, fault, view and patterns", async () => {
  const lab = await site.open("#example=scan");
  await lab.press("Faults");
  await lab.press("Options");
  await lab.page.getByLabel("Seed").first().fill("12");
  await lab.pickFault("ring /0");
  const status = await lab.generate();
  await lab.show("Patterns");
  const patterns = await lab.download("Patterns");
  await lab.press("Share");
  const link = await lab.page.getByRole("textbox", { name: "link" }).inputValue();
  expect(lab.page.url()).toBe(link);

  const other = await site.open(link);
  await expect.poll(other.status).toBe(status);
  expect(await other.download("Patterns")).toBe(patterns);
  await expect
    .poll(() => other.page.getByRole("option", { selected: true, name: "ring /0" }).count())
    .toBe(1);
});

test("a link of version 1 opens its experiment", async () => {
  const lab = await site.open(`#${VERSION_1.fragment}`);
  await expect.poll(lab.view).toMatch(/y \/1\s+✓ detected.*Activation/s);
});

test("a link starts no long run by itself", async () => {
  const state = { run: { generated: true }, setup: { effort: "high" } };
  const lab = await site.open(
    linkTo({ files: [{ name: "blocks.bench", text: blocks(3) }], state }),
  );
  await expect.poll(lab.notices).toMatch(/Press Generate tests/);
  await expect.poll(lab.status).toMatch(/^Ready/);
});

test("an experiment too large for a link is offered as a project file, which opens again", async () => {
  const lab = await site.open();
  await lab.dropDesign({ name: "large.bench", content: blocks(300) });
  const status = await lab.status();
  await lab.press("Share");
  await lab.page.getByText("too large for a link").waitFor();
  const content = await lab.download("Project file");
  const other = await site.open();
  await other.drop({ name: "renamed.txt", content });
  await expect.poll(other.status).toBe(status);
});

test("a cut-off or newer link says so, and the page still works", async () => {
  const lab = await site.open(`#${VERSION_1.fragment.slice(0, -9)}`);
  await expect.poll(() => lab.page.getByRole("alert").innerText()).toMatch(/cut off/);
  await expect.poll(lab.status).toMatch(/^Ready/);
  await lab.page.goto(`${site.url()}#v9.abc`);
  await expect.poll(lab.notices).toMatch(/newer FaultLab/);
});

test("a draft survives a reload, an example and a link", async () => {
  const lab = await site.open();
  await lab.replaceSource(`-- my own work\n${example("voter.vhd")}`);
  await lab.page.reload();
  await expect.poll(lab.source).toContain("my own work");
  await lab.press("Examples");
  await lab.page.getByRole("button", { name: "A fault with no test" }).click();
  await expect.poll(lab.source).toContain("multiplexer");
  await lab.page.goto(`${site.url()}#${VERSION_1.fragment}`);
  await expect.poll(lab.source).toContain("NAND");
  await typeDraft(lab, "on top of the link");
  await lab.page.reload();
  await expect.poll(lab.source).toContain("on top of the link");
  await lab.press("Drafts");
  await lab.page.getByRole("button", { name: /my own work/ }).click();
  await expect.poll(lab.source).toContain("my own work");
});

test("two tabs on one draft do not overwrite each other", async () => {
  const first = await site.open();
  await typeDraft(first, "the start");
  const second = await openTab(first);
  await expect.poll(second.source).toContain("the start");
  await typeDraft(first, "from the first tab");
  await typeDraft(second, "from the second tab");
  for (const [tab, comment] of [
    [first, "first"],
    [second, "second"],
  ] as const) {
    await tab.page.reload();
    await expect.poll(tab.source).toContain(`from the ${comment} tab`);
  }
});

test("full storage is said plainly, and work is not replaced unasked", async () => {
  const lab = await site.open();
  await lab.page.evaluate(() => {
    for (let size = 1 << 22; size >= 1; size >>= 1) {
      try {
        localStorage.setItem(`filler ${size}`, "x".repeat(size));
      } catch {
        // The next piece is smaller.
      }
    }
  });
  await lab.replaceSource(`-- unsaved\n${example("voter.vhd")}`);
  await expect.poll(lab.notices).toMatch(/storage is full/);
  // A question that nobody answers is dismissed.
  await lab.press("New");
  await expect.poll(lab.source).toContain("unsaved");
});

test("blocked storage is said plainly", async () => {
  const profile = await site.newProfile();
  await profile.addInitScript(() => {
    const refuse = () => {
      throw new DOMException("denied", "SecurityError");
    };
    for (const name of ["localStorage", "sessionStorage"])
      Object.defineProperty(window, name, { get: refuse });
  });
  const lab = new Lab(await profile.newPage());
  await lab.page.goto(site.url());
  await lab.replaceSource(example("timer.vhd"));
  await expect.poll(lab.notices).toMatch(/blocks storage/);
  expect(await lab.generate()).toMatch(/0 undecided/);
});
