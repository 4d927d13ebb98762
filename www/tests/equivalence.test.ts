// Comparing two designs, and grading a simulator's waveform, on the page.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { linkTo, useSite } from "./support/lab";
import { folderWith, project, tool } from "./support/tools";

const site = useSite();
const viewport = { width: 1366, height: 768 };
const timeout = 60_000;

const lights = readFileSync(project("examples/traffic_light.vhd"), "utf8");
const slower = lights.replace(">= WALK_TICKS", "> WALK_TICKS");

const crossing = `library ieee; use ieee.std_logic_1164.all;
entity crossing is
  port (clk, reset, tick : in std_logic; buttons : in std_logic_vector(1 downto 0);
        lamps : out std_logic_vector(2 downto 0); walk : out std_logic);
end;
architecture rtl of crossing is
  signal button : std_logic;
begin
  button <= buttons(1) or buttons(0);
  lights : entity work.traffic_light
    port map (clk, reset, tick, button, lamps(2), lamps(1), lamps(0), walk, open);
end;
`;

const testbench = `library ieee; use ieee.std_logic_1164.all;
entity tb is end;
architecture test of tb is
  signal clk : std_logic := '0';
  signal reset : std_logic := '1';
  signal buttons : std_logic_vector(1 downto 0) := "00";
begin
  clk <= not clk after 5 ns when now < 120 ns;
  reset <= '0' after 12 ns;
  buttons <= "01" after 32 ns, "00" after 42 ns;
  dut : entity work.crossing port map (clk, reset, '1', buttons, open, open);
end;
`;

const files = [
  { name: "crossing.vhd", text: crossing },
  { name: "traffic_light.vhd", text: lights },
];

test("a dropped design is compared, and its difference is drawn and fails in GHDL", async (context) => {
  const lab = await site.open(linkTo({ files, state: {} }), { viewport });
  await lab.show("Compare");
  await lab.page.getByText("Open the other design…").waitFor();
  await lab.screenshot("compare-empty");
  await lab.drop({ name: "top.vhd", content: crossing }, { name: "slower.vhd", content: slower });
  await expect
    .poll(lab.view, { timeout })
    .toMatch(/Different In row 15, walk is 0 in the open design and 1 in the other design/);
  expect(await lab.page.getByRole("img", { name: /^walk, other/ }).count()).toBe(1);
  expect(await lab.violations()).toEqual([]);
  await lab.screenshot("compare-different");

  const failing = await lab.download("Testbench that the other design fails");
  const cwd = folderWith({ "all.vhd": slower + crossing + failing });
  const ghdl = (...line: string[]) => execFileSync(tool(context, "ghdl"), line, { cwd }).toString();
  ghdl("-a", "all.vhd");
  expect(() => ghdl("--elab-run", "crossing_tb")).toThrow();
});

test("an edit is compared with the copy that was kept", async () => {
  const lab = await site.open(linkTo({ files: files.slice(1), state: {} }), { viewport });
  await lab.show("Compare");
  await lab.press("Keep a copy of this design");
  await lab.replaceSource(lights.replace("elapsed /= 7", "elapsed < 7"));
  await lab.settled();
  const compare = lab.page.getByRole("button", { name: "Compare", exact: true });
  await compare.click();
  await expect.poll(lab.view, { timeout }).toMatch(/Equal The designs are proved equal/);
  await lab.page.getByText("More choices").click();
  await lab.screenshot("compare-equal");
  await lab.replaceSource(lights.replaceAll("button", "knob"));
  await expect.poll(lab.view).not.toMatch(/Equal/);
  await compare.click();
  await expect.poll(lab.view, { timeout }).toMatch(/only the open design has the input knob/);
});

test("a dropped waveform is graded by line, and topped up", async (context) => {
  const cwd = folderWith({ "all.vhd": lights + crossing + testbench });
  for (const line of ["-a --std=08 all.vhd", "--elab-run --std=08 tb --vcd=tb.vcd"])
    execFileSync(tool(context, "ghdl"), line.split(" "), { cwd });
  const content = readFileSync(join(cwd, "tb.vcd"));
  const lab = await site.open(linkTo({ files, state: {} }), { viewport });
  await lab.show("Grade my testbench");
  await lab.page.getByText("How to get a waveform").click();
  await lab.screenshot("testbench-empty");
  await lab.drop({ name: "tb.vcd", content });
  await expect.poll(lab.view, { timeout }).toMatch(/Its 12 rows bring \d+ of \d+ faults/);
  expect(await lab.view()).toMatch(/tb\.dut, on the clock clk.*does not show that the testbench/s);
  expect(await lab.status()).toContain("from tb.vcd");
  await lab.page
    .getByRole("cell", { name: /^traffic_light\.vhd:/ })
    .first()
    .click();
  await expect.poll(lab.source).toContain("phase");
  expect(await lab.violations()).toEqual([]);
  await lab.screenshot("testbench-graded");
  await lab.press("Add rows for what it misses");
  await expect.poll(lab.view, { timeout: 100_000 }).toMatch(/With \d+ more rows after yours/);
  expect((await lab.download("Patterns")).split("\n")[13]).toMatch(/^# The rows from here/);
  await lab.screenshot("testbench-topped-up");

  await lab.drop({ name: "packed.vcd.gz", content: gzipSync(content) });
  await expect.poll(lab.status, { timeout }).toContain("from packed.vcd.gz");
  await lab.drop({ name: "cut.vcd", content: content.subarray(0, 400) });
  await expect.poll(lab.view, { timeout }).toContain("ends within its declarations");
});
