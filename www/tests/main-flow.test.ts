// From a design to a test set, checked against tools that are not ours.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { blocks, example } from "./support/designs";
import { useSite } from "./support/lab";
import { benchmark, folderWith, project, tool } from "./support/tools";

const site = useSite();

test("the first screen shows a working example, and one button tests all its faults", async () => {
  const lab = await site.open();
  await expect.poll(() => lab.page.getByRole("status").count()).toBe(1);
  await expect.poll(lab.view).toMatch(/either \/1\s+✓ detected/);
  await expect.poll(() => lab.page.locator(".schematic .wire.on-path").count()).toBeGreaterThan(2);
  expect(await lab.generate()).toMatch(/^100% coverage with \d+ patterns/);
});

test("c7552, dropped on the page, gets the reference counts and patterns that refsim confirms", async (context) => {
  const [bench, refsim] = [
    benchmark(context, "iscas85/c7552.bench"),
    project("tests/reference/refsim.py"),
  ];
  const lab = await site.open();
  await lab.dropDesign(bench);
  expect(await lab.generate()).toMatch(/7419 of 7550 detected.*131 untestable.*0 undecided/s);
  const cwd = folderWith({ "test.pat": await lab.download("Patterns") });
  const { status, stdout } = spawnSync(tool(context, "python3"), [refsim, bench, "test.pat"], {
    cwd,
    encoding: "utf8",
  });
  expect([status, JSON.parse(stdout)]).toMatchObject([0, { detected: 7419 }]);
});

test("the testbench passes in GHDL, and fails on an altered design", async (context) => {
  const ghdl = tool(context, "ghdl");
  const lab = await site.open();
  await lab.generate();
  await lab.show("Patterns");
  const testbench = await lab.download("VHDL testbench");
  const statusWith = (design: string) => {
    const cwd = folderWith({ "design.vhd": design, "tb.vhd": testbench });
    expect(spawnSync(ghdl, ["-a", "design.vhd", "tb.vhd"], { cwd }).status).toBe(0);
    return spawnSync(ghdl, ["--elab-run", "voter_tb"], { cwd }).status;
  };
  expect(statusWith(example("voter.vhd"))).toBe(0);
  expect(statusWith(example("voter.vhd").replace("either and c", "either or c"))).not.toBe(0);
});

test("CaDiCaL agrees with the verdicts on the downloaded formulas", async (context) => {
  const [SATISFIABLE, UNSATISFIABLE] = [10, 20];
  const cadical = tool(context, "cadical");
  const lab = await site.open("#example=redundancy");
  await expect.poll(lab.view).toMatch(/untestable.*clauses contradict.*Unsatisfiable/s);
  expect(spawnSync(cadical, { input: await lab.download("DIMACS") }).status).toBe(UNSATISFIABLE);
  await lab.pickFault("take_a /0");
  await expect.poll(lab.view).toMatch(/detected.*true in the solution/s);
  await expect.poll(() => lab.page.locator(".clause:not(:has(.holds))").count()).toBe(0);
  expect(spawnSync(cadical, { input: await lab.download("DIMACS") }).status).toBe(SATISFIABLE);
});

test("one worker, four workers and the command line write the same patterns", async (context) => {
  const design = { name: "blocks.bench", content: blocks(12) };
  const lab = await site.open();
  await lab.dropDesign(design);
  await lab.press("Options");
  const tables = [];
  for (const workers of ["1", "4"]) {
    await lab.page.getByLabel("Workers").selectOption(workers);
    await lab.generate();
    tables.push(await lab.download("Patterns"));
  }
  expect(tables[1]).toBe(tables[0]);
  const native = project("target/debug/faultlab");
  context.skip(!existsSync(native), "the command line is not built");
  const cwd = folderWith({ [design.name]: design.content });
  const rows = (table = "") => table.split("\n").filter((line) => /^[01]/.test(line));
  expect(
    rows(spawnSync(native, ["atpg", design.name, "-o", "-"], { cwd, encoding: "utf8" }).stdout),
  ).toEqual(rows(tables[0]));
});

test("errors are marked as they are typed, with their line, and go again", async () => {
  const lab = await site.open();
  const voter = example("voter.vhd");
  for (const [wrong, line] of [
    ["a and and b", /voter\.vhd:18/],
    ["a and bb", /voter\.vhd:18/],
    ["a and not majority", /voter\.vhd:(18|21).*loop/s],
  ] as const) {
    await lab.replaceSource(voter.replace("a and b", wrong));
    await expect.poll(lab.problems).toMatch(line);
    await expect.poll(lab.status).toBe("The design has errors.");
    await lab.page
      .locator(".cm-lintRange-error, .cm-lintPoint-error")
      .first()
      .waitFor({ state: "attached" });
    await lab.replaceSource(voter);
    await expect.poll(lab.status).toMatch(/^Ready/);
  }
});

test("a result goes when the design or a setting changes", async () => {
  const lab = await site.open();
  await lab.generate();
  await lab.press("Options");
  await lab.page.getByLabel("Hold").fill("armed=0");
  await lab.page.getByLabel("Hold").press("Enter");
  await expect.poll(lab.status).toMatch(/^Ready/);
  expect(await lab.generate()).toMatch(/[1-9]\d* untestable/);
  await lab.page.getByLabel("Hold").clear();
  await lab.replaceSource(example("timer.vhd"));
  await expect.poll(lab.status).toMatch(/^Ready/);
  await lab.settled();
  expect(await lab.page.locator("main").innerText()).not.toMatch(/either|Error/);
});

test("several files, with the top and a generic chosen on the page", async () => {
  const lab = await site.open();
  await lab.drop(project("examples/voter.vhd"), project("examples/timer.vhd"));
  await lab.page.getByLabel("Top").selectOption("timer");
  await lab.page.getByText("3 flip-flops").waitFor();
  if (!(await lab.page.getByLabel("Generics").isVisible())) await lab.press("Top and generics");
  await lab.page.getByLabel("Generics").fill("WIDTH = 5");
  await lab.page.getByLabel("Generics").press("Enter");
  await lab.page.getByText("5 flip-flops").waitFor();
  await lab.press("Files…");
  await lab.press("Remove voter.vhd");
  await lab.press("Close");
  await expect.poll(() => lab.page.getByRole("tab", { name: "voter.vhd" }).count()).toBe(0);
  await lab.press("Undo");
  await lab.press("voter.vhd");
  await expect.poll(lab.source).toContain("entity voter");
});

test("an incomplete sensitivity list is obeyed on request", async () => {
  const lab = await site.open();
  await lab.replaceSource(`entity e is port (a, b : in bit; y : out bit); end;
architecture rtl of e is begin process (a) begin y <= a and b; end process; end;`);
  await expect.poll(lab.problems).toMatch(/lacks .?b.*follow every signal/s);
  await lab.page.getByLabel("As simulated").check();
  await expect.poll(lab.problems).toMatch(/keep their values until a listed signal changes/);
  await lab.page.getByText("3 flip-flops").waitFor();
  await lab.settled();
  await lab.screenshot("as-simulated");
});

test("the waveform's inputs can be edited, and it downloads as VCD", async () => {
  const lab = await site.open();
  await lab.press("Design");
  await lab.settled();
  const firstRow = async () =>
    (await lab.download("Patterns")).split("\n").find((line) => /^[01]/.test(line)) ?? "";
  await lab.page.getByRole("group", { name: "Waveform" }).focus();
  for (const input of ["a", "b", "c", "armed"]) {
    const field = lab.page.getByLabel(`${input} in row 1`);
    await field.fill(input === "b" ? "0" : "1");
    await field.press("Enter");
    await lab.page.getByRole("group", { name: "Waveform" }).press("ArrowDown");
  }
  expect((await firstRow()).replaceAll(" ", "")).toBe("1011|11");
  expect(await lab.download("VCD")).toMatch(/\$var wire 1 \S+ valve/);
});
