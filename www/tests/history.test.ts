// Reload, Back and Forward, the names of drafts, and the answers in an embed.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { example } from "./support/designs";
import { drafted, field, openExample, reload, shareLink } from "./support/keeping";
import { Lab, linkTo, useSite } from "./support/lab";
import { VERSION_1 } from "./support/links";
import { serve } from "./support/server";
import { folderWith, project } from "./support/tools";

const site = useSite();

const steps = async (lab: Lab) =>
  (await lab.page.getByRole("complementary", { name: /^Steps/ }).allInnerTexts()).join();

async function comment(lab: Lab, text: string) {
  await field(lab, "Source").press("Control+Home");
  await lab.page.keyboard.insertText(`${text}\n`);
}

async function draftNames(lab: Lab) {
  await lab.press("Drafts");
  const names = lab.page.getByRole("list", { name: "Drafts" }).locator("b");
  await names.first().waitFor();
  return names.allInnerTexts();
}

test("a reload keeps the example, its steps and its run, whatever drafts there are", async () => {
  const lab = await site.open();
  await comment(lab, "-- an older draft");
  await openExample(lab, "Grade your own vectors");
  await lab.press("Grade");
  await expect.poll(lab.status).toMatch(/with 3 patterns/);
  await reload(lab);
  expect(await steps(lab)).toContain("Grade your own vectors");
  await expect.poll(lab.status).toMatch(/with 3 patterns from your table/);

  await field(lab, "Patterns").fill("a1 a0 b1 b0 cin\n1 0 0 1 1\n");
  await reload(lab);
  expect(await steps(lab)).toContain("Grade your own vectors");
  await expect.poll(lab.status).toMatch(/with 1 pattern from your table/);
  await lab.press("Close the steps");
  await reload(lab);
  expect(await steps(lab)).toBe("");
});

test.for(["kept", "blocked"])(
  "Back and Forward move between experiments, storage %s",
  async (storage) => {
    const profile = await site.newProfile();
    if (storage === "blocked")
      await profile.addInitScript(() => {
        const refuse = () => {
          throw new DOMException("denied", "SecurityError");
        };
        for (const name of ["localStorage", "sessionStorage"])
          Object.defineProperty(window, name, { get: refuse });
      });
    const lab = new Lab(await profile.newPage());
    lab.page.on("dialog", (dialog) => void dialog.accept());
    await lab.page.goto(site.url());
    await comment(lab, "-- first");
    await openExample(lab, "A fault with no test");
    await expect.poll(lab.source).toContain("multiplexer");
    await lab.page.goto(`${site.url()}#${VERSION_1.fragment}`);
    await expect.poll(lab.source).toContain("NAND");
    await lab.dropDesign({ name: "adder.bench", content: example("adder.bench") });
    // Back comes before this edit has been saved.
    await comment(lab, "# last");
    const stops = [/-- first/, /multiplexer/, /NAND/, /# last/];
    for (const stop of stops.slice(0, -1).reverse()) {
      await lab.page.goBack();
      await expect.poll(lab.source).toMatch(stop);
    }
    if (storage === "kept") await reload(lab);
    for (const stop of stops.slice(1)) {
      await lab.page.goForward();
      await expect.poll(lab.source).toMatch(stop);
      expect((await steps(lab)).includes("A fault with no test")).toBe(stop === stops[1]);
    }
    if (storage === "kept") expect(await draftNames(lab)).toHaveLength(2);
  },
);

test("drafts have names of their own, which the user can change", async () => {
  const lab = await site.open("", { viewport: { width: 1366, height: 768 } });
  await lab.replaceSource(example("timer.vhd"));
  await drafted(lab, '\\"name\\":\\"timer\\"');
  for (const text of ["# one try", "# another try"]) {
    await openExample(lab, "A fault with no test");
    await expect.poll(lab.source).toMatch(/^[^\n]*multiplexer/);
    await comment(lab, text);
  }
  expect(await draftNames(lab)).toEqual([
    "A fault with no test 2",
    "A fault with no test",
    "timer",
  ]);
  expect(await lab.page.getByRole("dialog").innerText()).toMatch(/another try.*one try/s);
  lab.page.once("dialog", (dialog) => void dialog.accept("Homework"));
  await lab.press("Rename A fault with no test 2");
  expect(await lab.violations()).toEqual([]);
  await lab.screenshot("drafts");
  await lab.press("Close");
  await comment(lab, "# more");
  await reload(lab);
  expect(await draftNames(lab)).toEqual(["Homework", "A fault with no test", "timer"]);
});

test("drafts of the last release are told apart too", async () => {
  const { draft } = JSON.parse(readFileSync(project("tests/release/kept/page.json"), "utf8")) as {
    draft: { storage: { name: string; value: string }[] };
  };
  const localStorage = draft.storage.flatMap((it) => [it, { ...it, name: `${it.name}0` }]);
  const origins = [{ origin: new URL(site.url()).origin, localStorage }];
  const names = await draftNames(await site.open("", { storageState: { cookies: [], origins } }));
  expect(names.length).toBeGreaterThan(1);
  expect(new Set(names).size).toBe(names.length);
});

test("a link that is opened again offers the draft made from it", async () => {
  const lab = await site.open(`#${VERSION_1.fragment}`);
  expect(await lab.notices()).toBe("");
  await comment(lab, "# my answer");
  await drafted(lab, "my answer");
  const again = new Lab(await lab.page.context().newPage());
  await again.page.goto(`${site.url()}#example=grade`);
  await again.settled();
  expect(await again.notices()).toBe("");
  await again.page.goto(`${site.url()}#${VERSION_1.fragment}`);
  await expect.poll(again.notices).toMatch(/worked on this before, in the draft “nand”/);
  expect(await again.source()).not.toContain("my answer");
  await again.press("Continue my draft");
  await expect.poll(again.source).toContain("my answer");
});

test("a shared link offers the draft that has gone on since", async () => {
  const lab = await site.open();
  await comment(lab, "-- as shared");
  const link = await shareLink(lab);
  await comment(lab, "-- later");
  await drafted(lab, "later");
  await lab.page.goto(link);
  await lab.press("Continue my draft");
  await expect.poll(lab.source).toContain("-- later");
});

const TABLE = "a1 a0 b1 b0 cin\n";
const task = (patterns: string) =>
  linkTo({
    files: [{ name: "adder.bench", text: example("adder.bench") }],
    state: { grade: { patterns }, view: { open: "grade" } },
  });

async function coursePage(...frames: { fragment: string; attributes?: string }[]) {
  const body = frames.map(
    ({ fragment, attributes = "" }) =>
      `<iframe ${attributes} src="${site.url()}?embed&panels=views${fragment}" width="800" height="640"></iframe>`,
  );
  const host = await serve(folderWith({ "index.html": `<!doctype html>${body.join("")}` }));
  onTestFinished(() => host.close());
  const page = await (await site.newProfile({ viewport: { width: 900, height: 1400 } })).newPage();
  await page.goto(host.url);
  return page;
}

const frameOf = (page: Page, index: number) => page.locator("iframe").nth(index).contentFrame();
const answerIn = (page: Page, index: number) =>
  frameOf(page, index).getByRole("textbox", { name: "Patterns" });

test("each embed keeps its own answers over a reload, and can start over", async () => {
  const page = await coursePage(
    { fragment: task(TABLE) },
    { fragment: task(`# second\n${TABLE}`) },
  );
  const [entries, answer] = [await page.evaluate(() => history.length), `${TABLE}1 0 0 1 1\n`];
  await answerIn(page, 0).fill(answer);
  await frameOf(page, 0).getByRole("button", { name: "Start over" }).waitFor();
  await page.reload();
  await expect.poll(() => answerIn(page, 0).inputValue()).toBe(answer);
  await frameOf(page, 0).getByText("Your answers from last time are back.").waitFor();
  expect(await answerIn(page, 1).inputValue()).toBe(`# second\n${TABLE}`);
  await new Lab(page).screenshot("embedded-answers");

  await frameOf(page, 0).getByRole("button", { name: "Start over" }).click();
  await expect.poll(() => answerIn(page, 0).inputValue()).toBe(TABLE);
  await frameOf(page, 0).getByRole("button", { name: "Undo" }).click();
  await expect.poll(() => answerIn(page, 0).inputValue()).toBe(answer);
  expect(await page.evaluate(() => history.length)).toBe(entries);

  // The playground itself does not take them for the work to go on with.
  await page.goto(site.url());
  await expect.poll(new Lab(page).source).toContain("entity voter");
});

test("the reader of an embed without storage is told, once there is something to lose", async () => {
  const page = await coursePage({ fragment: task(TABLE), attributes: 'sandbox="allow-scripts"' });
  await answerIn(page, 0).waitFor();
  expect(await frameOf(page, 0).getByRole("alert").count()).toBe(0);
  await answerIn(page, 0).fill(`${TABLE}1 0 0 1 1\n`);
  await expect
    .poll(() => frameOf(page, 0).getByRole("alert").innerText())
    .toMatch(/a reload will lose your answers/);
});

test("Share warns where the page is a file on disk, and only there", async () => {
  for (const address of [pathToFileURL(project("dist/standalone.html")).href, site.url()]) {
    const lab = await site.open(address);
    await lab.press("Share");
    await field(lab, "link").waitFor();
    const text = await lab.page.getByRole("dialog").innerText();
    expect(text.includes("a file on your computer")).toBe(address.startsWith("file:"));
    await lab.screenshot(`share-${address.slice(0, 4)}`);
  }
});

test("the element snippet shows the shared experiment", async () => {
  const lab = await site.open("#example=grade");
  await lab.press("Share");
  const snippet = await field(lab, "element snippet").inputValue();
  const host = await serve(folderWith({ "index.html": `<!doctype html>${snippet}` }));
  onTestFinished(() => host.close());
  await lab.page.goto(host.url);
  await expect.poll(() => answerIn(lab.page, 0).inputValue()).toContain("a1 a0 b1 b0 cin");
});
