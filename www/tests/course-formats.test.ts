// The files of courses and tools, dropped on the page.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { useSite } from "./support/lab";
import { project } from "./support/tools";

const site = useSite();
const laptop = { viewport: { width: 1366, height: 768 } };
const file = (name: string) => project(`tests/cases/files/${name}`);

test("each netlist opens, and its table is graded", async () => {
  const lab = await site.open("", laptop);
  const designs = [
    ["isc", "small.isc"],
    ["aiger", "pair.aag"],
    ["ckt-usc", "small.ckt"],
    ["bench-lut", "luts.bench"],
    ["ckt-ntu", "small.ckt"],
    ["bench-pseudo", "cut.bench"],
    ["gatech", "small.txt"],
  ];
  for (const [folder, name] of designs) {
    await lab.dropDesign(file(`${folder}/${name}`));
    expect(await lab.problems()).toBe("");
    await lab.drop(file(`${folder}/expected.pat`));
    await expect.poll(lab.status).toMatch(/% coverage with [48] patterns/);
  }
  await lab.screenshot("course-netlist");
});

test("binary AIGER and gzip are shown as text", async () => {
  const lab = await site.open("", laptop);
  await lab.dropDesign({ name: "and.aig", content: "aig 3 2 0 1 1\n6\n\x02\x02i0 a\n" });
  expect(await lab.source()).toContain("6 4 2");
  const content = gzipSync(readFileSync(file("ckt-usc/small.ckt")));
  await lab.dropDesign({ name: "small.ckt.gz", content });
  await lab.drop({ name: "list.txt", content: "20@1\n6 0\n" });
  await expect.poll(lab.faults).toEqual(["2->4 /1", "6 /0"]);
});

test("the courses' patterns and STIL are graded", async () => {
  const lab = await site.open("", laptop);
  await lab.dropDesign(file("stil/c.bench"));
  await lab.drop(file("course-patterns/rows.input"));
  await expect.poll(lab.status).toMatch(/100(\.00)?% coverage with 3 patterns/);
  await lab.drop({ name: "c.report", content: "# report\nT'11'\nT'01'\n" });
  await expect.poll(lab.status).toMatch(/75(\.00)?% coverage with 2 patterns/);
  await lab.drop(file("stil/c.stil"));
  await expect.poll(lab.status).toMatch(/coverage with 4 patterns/);
  await lab.screenshot("course-stil");
  await lab.drop(file("csv-remarks/rows.csv"));
  await expect.poll(lab.status).toMatch(/100(\.00)?% coverage with 3 patterns/);
});

test("a state table, dropped or pasted, is a machine for the shift method", async () => {
  const lab = await site.open("", laptop);
  await lab.drop(file("kiss2/edge.kiss2"));
  await expect.poll(lab.source).toContain("entity edge is");
  await lab.settled();
  await lab.show("State machine");
  await expect.poll(lab.view).toContain("Proved by SAT");
  await lab.screenshot("course-kiss2");
  await lab.replaceSource(".i 1\n.o 1\n0 a b 0\n1 a a 0\n- b c 1\n- c a 0\n");
  await lab.press("Show the VHDL");
  await expect.poll(lab.source).toContain("type state_type is (a, b, c)");
  await expect.poll(lab.view).toContain("Proved by SAT");
});

test("fixed point and Xilinx primitives are tested, and each view takes them", async () => {
  const lab = await site.open("", laptop);
  const content = `library ieee, unisim;
use ieee.std_logic_1164.all; use ieee.fixed_pkg.all; use unisim.vcomponents.all;
entity gain is
  port (clk, rst : in std_logic; x : in sfixed(1 downto -2); y : out sfixed(1 downto -2);
        sign : out std_logic);
end;
architecture rtl of gain is
  signal clock : std_logic;
begin
  y <= resize(x * 0.75, y);
  buffered : BUFG port map (O => clock, I => clk);
  held : FDRE port map (Q => sign, C => clock, CE => '1', R => rst, D => x(1));
end;`;
  await lab.dropDesign({ name: "gain.vhd", content });
  expect(await lab.generate()).toMatch(/0 undecided/);
  for (const title of await lab.viewTitles()) {
    await lab.show(title);
    await lab.settled();
    if (title === "Schematic") await lab.screenshot("course-primitives");
  }
  expect(await lab.problems()).toBe("");
});

test("a file that is broken or not read is called by its name", async () => {
  const lab = await site.open("", laptop);
  await lab.drop({ name: "top.edn", content: "(edif top\n(edifVersion 2 0 0))" });
  await expect.poll(lab.notices).toContain("EDIF");
  await lab.drop({ name: "mine.txt", content: "NAND 1 2 3\nINPUT 1 2 -1\nOUTPUT 3\n" });
  await expect.poll(lab.problems).toContain("does not end in -1");
});
