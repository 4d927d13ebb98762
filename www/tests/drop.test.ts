// What a dropped file, folder or zip does to the design, and what is said of each file.
import { strToU8, zipSync } from "fflate";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { COUNTER } from "./support/counter";
import { example } from "./support/designs";
import { field, fileTabs } from "./support/keeping";
import { type Lab, useSite } from "./support/lab";
import { folderWith } from "./support/tools";

const site = useSite();
const { sizes, step, store, top } = COUNTER;

const STRAYS = [
  { name: "notes.txt", content: "Remember the lab report.\n" },
  { name: "todo.txt", content: "use the second board; the first is broken\n" },
  { name: "marks.txt", content: "ann bob\n1 0\n0 1\n" },
  { name: "pins.xdc", content: "set_property PACKAGE_PIN W5 [get_ports clk]\n" },
  { name: "modelsim.ini", content: "[Library]\nwork = work\n" },
];

const PROJECT: Record<string, string> = {
  "lab/src/sizes.vhd": sizes.content,
  "lab/src/step.vhd": step.content,
  "lab/src/store.vhd": store.content,
  "lab/src/tally.vhd": top.content,
  "lab/zzz/step copy.vhd": step.content,
  "lab/sim/count.pat": "en\n1\n1\n0\n",
  "lab/README.md": "entity tally is the top\n",
  "lab/pins.xdc": "set_property PACKAGE_PIN W5 [get_ports clk]\n",
  "lab/timing.csv": "path,slack\na,1\n",
  "lab/.git/HEAD": "ref: refs/heads/main\n",
  "lab/.git/config": "[core]\nbare = false\n",
};

const fates = (lab: Lab) =>
  lab.page.locator(".notice li").evaluateAll((items) => items.map((item) => item.textContent));

const openFile = (lab: Lab) =>
  lab.page.getByRole("tablist", { name: "Files" }).getByRole("tab", { selected: true }).innerText();

test("the files that an error asks for are added, in any order", async () => {
  const lab = await site.open();
  await lab.dropDesign(top);
  await expect.poll(lab.problems).toMatch(/Add the file that declares it/);
  for (const file of [store, sizes, step]) {
    await lab.dropDesign(file);
    await expect.poll(lab.notices).toContain(`Added ${file.name}.`);
  }
  expect(await fileTabs(lab)).toEqual(["tally.vhd", "store.vhd", "sizes.vhd", "step.vhd"]);
  await expect.poll(lab.status).toMatch(/^Ready: \d+/);
  await lab.page.getByRole("button", { name: "Undo" }).last().click();
  await expect.poll(lab.problems).toMatch(/step/);
});

test("several missing files are added as one step, without what lies beside them", async () => {
  const lab = await site.open();
  await lab.dropDesign(top);
  await lab.drop(sizes, step, store, ...STRAYS.slice(0, 1));
  await expect
    .poll(lab.notices)
    .toMatch(/^Added sizes.vhd, step.vhd, store.vhd. 3 files used, 1 left out/);
  await expect.poll(lab.status).toMatch(/^Ready: \d+/);
  await lab.press("Undo");
  expect([await fileTabs(lab), await lab.notices()]).toEqual([["tally.vhd"], ""]);
});

test("a top joins its parts, a new version replaces the old, and another design starts afresh", async () => {
  const lab = await site.open();
  await lab.drop(sizes, step, store);
  await expect.poll(() => fileTabs(lab)).toHaveLength(3);
  await lab.dropDesign(top);
  await expect.poll(lab.status).toMatch(/^Ready: \d+/);
  await lab.drop({ ...sizes, content: sizes.content.replace("3", "5") });
  await expect.poll(lab.notices).toContain("Updated sizes.vhd.");
  await lab.page.getByText("5 outputs").waitFor();
  await lab.dropDesign(top);
  expect(await fileTabs(lab)).toHaveLength(4);

  await lab.press("New");
  await lab.dropDesign(top);
  await lab.dropDesign({ name: "voter.vhd", content: example("voter.vhd") });
  expect(await fileTabs(lab)).toEqual(["voter.vhd"]);
});

test("a Verilog module that a netlist lacks is added", async () => {
  const lab = await site.open();
  const ports = "(a, b, y);\ninput a, b;\noutput y;\n";
  await lab.dropDesign({
    name: "top.v",
    content: `module top${ports}both u (a, b, y);\nendmodule\n`,
  });
  await expect.poll(lab.problems).toMatch(/both/);
  await lab.dropDesign({
    name: "both.v",
    content: `module both${ports}and g (y, a, b);\nendmodule\n`,
  });
  expect(await fileTabs(lab)).toEqual(["top.v", "both.v"]);
  expect(await lab.generate()).toMatch(/^100%/);
});

test("a cell library joins a netlist, whichever comes first, and stays for the next", async () => {
  const library = {
    name: "tiny.lib",
    content: `library (tiny) { cell (BOTH) {
      pin (A) { direction : input; } pin (B) { direction : input; }
      pin (Y) { direction : output; function : "A&B"; } } }\n`,
  };
  const netlist = (name: string) => ({
    name: `${name}.v`,
    content: `module ${name}(a, b, y);\ninput a, b;\noutput y;\nBOTH u (.A(a), .B(b), .Y(y));\nendmodule\n`,
  });
  for (const order of [
    [netlist("first"), library],
    [library, netlist("first")],
  ]) {
    const lab = await site.open();
    for (const file of order) await lab.dropDesign(file);
    expect(await fileTabs(lab)).toEqual(["first.v", "tiny.lib"]);
    await lab.dropDesign(netlist("second"));
    expect(await fileTabs(lab)).toEqual(["second.v", "tiny.lib"]);
    expect(await lab.generate()).toMatch(/^100%/);
  }
});

test("a stray file replaces nothing, and is told why", async () => {
  const lab = await site.open("#example=grade");
  const typed = await field(lab, "Patterns").inputValue();
  for (const stray of STRAYS) {
    await lab.drop(stray);
    await expect.poll(lab.notices).toContain(`${stray.name} was left out: `);
  }
  await lab.drop(...STRAYS);
  await expect.poll(lab.notices).toMatch(/None of these 5 files could be used/);
  expect(await fileTabs(lab)).toEqual(["adder.bench"]);
  expect(await field(lab, "Patterns").inputValue()).toBe(typed);
  expect(lab.page.url()).toMatch(/#example=grade$/);

  await lab.drop({ name: "rows.txt", content: "a1 a0 b1 b0 cin\n1 0 0 1 1\n" });
  await expect.poll(lab.status).toMatch(/with 1 pattern from your table/);
});

test("several files open on the one that has the top", async () => {
  const lab = await site.open();
  await lab.drop(sizes, step, top, store);
  await expect.poll(() => openFile(lab)).toBe("tally.vhd");
  await expect.poll(lab.source).toContain("entity tally");
});

async function expectProject(lab: Lab) {
  await expect.poll(lab.notices).toMatch(/Opened a new design\. 5 files used, 5 left out/);
  expect((await fileTabs(lab)).sort()).toEqual(["sizes.vhd", "step.vhd", "store.vhd", "tally.vhd"]);
  await expect.poll(() => openFile(lab)).toBe("tally.vhd");
  expect((await fates(lab)).sort()).toEqual([
    "lab/.git was left out: it is hidden, or belongs to a tool",
    "lab/README.md was left out: FaultLab has no use for this kind of file",
    "lab/pins.xdc was left out: FaultLab has no use for this kind of file",
    "lab/sim/count.pat went to “Grade my vectors”",
    ...["sizes", "step", "store", "tally"].map((name) => `lab/src/${name}.vhd is in the design`),
    "lab/timing.csv was left out: it is not a table of this design's inputs",
    "lab/zzz/step copy.vhd was left out: it is a copy of lab/src/step.vhd",
  ]);
}

const zipOf = (files: Record<string, string | Uint8Array>) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([path, it]) => [path, typeof it === "string" ? strToU8(it) : it]),
    ),
  );

test("a zip opens, and each file's fate is told", async () => {
  const lab = await site.open("", { viewport: { width: 1366, height: 768 } });
  await lab.drop({ name: "lab.zip", content: zipOf(PROJECT) });
  await expectProject(lab);
  await lab.page.getByText("What became of each file").click();
  await lab.settled();
  expect(await lab.violations()).toEqual([]);
  await lab.screenshot("dropped-zip");
});

test("a folder that is dragged in opens in the same way", async () => {
  const folder = folderWith({});
  for (const [path, text] of Object.entries(PROJECT)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const lab = await site.open();
  // Only the browser itself can make a drop that holds a folder.
  const browser = await lab.page.context().newCDPSession(lab.page);
  const data = { items: [], files: [join(folder, "lab")], dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const)
    await browser.send("Input.dispatchDragEvent", { type, x: 700, y: 500, data });
  await expectProject(lab);
});

test("a damaged, an empty or an oversized archive is refused, and the rest is used", async () => {
  const lab = await site.open();
  await lab.drop({ name: "cut.zip", content: zipOf(PROJECT).slice(0, 700) });
  await expect.poll(lab.notices).toMatch(/cut\.zip was left out: .*cut off or damaged/);
  await lab.drop({ name: "none.zip", content: zipOf({}) });
  await expect.poll(lab.notices).toMatch(/none\.zip was left out: .*empty/);
  expect(await fileTabs(lab)).toEqual(["voter.vhd"]);
  const content = zipOf({
    "huge.vhd": new Uint8Array(65 << 20),
    "a.bench": example("adder.bench"),
    "b.bench": example("multiplexer.bench"),
  });
  await lab.drop({ name: "mixed.zip", content });
  await expect
    .poll(() => fates(lab))
    .toEqual([
      "a.bench is in the design",
      "huge.vhd was left out: it is larger than 64 MB",
      "b.bench was left out: it is a second design; open one at a time",
    ]);
});
