// Files as people save them, and designs that ask too much.
import { expect, test } from "vitest";
import { blocks, example } from "./support/designs";
import { linkTo, useSite } from "./support/lab";
import { project } from "./support/tools";

const site = useSite();
const adder = example("adder.bench");

test("encoding, line ends and extension do not change the result", async () => {
  const lab = await site.open();
  await lab.page.locator("input[type=file]").setInputFiles(project("examples/adder.bench"));
  await lab.page.getByRole("tab", { name: "adder.bench" }).waitFor();
  const clean = await lab.generate();
  const comment = "# Двухразрядный сумматор\n";
  const cp1251 = Uint8Array.from(
    comment + adder,
    (char) => char.charCodeAt(0) - (char > "z" ? 0x350 : 0),
  );
  const saved = {
    "unicode.txt": Buffer.from(`\ufeff${comment}${adder}`.replaceAll("\n", "\r\n"), "utf16le"),
    "legacy.vhd": cp1251,
    ADDER: `\ufeff${comment}${adder.toUpperCase().trimEnd()}`,
  };
  for (const [name, content] of Object.entries(saved)) {
    await lab.dropDesign({ name, content });
    await expect.poll(lab.source).toContain(comment);
    expect(await lab.generate()).toBe(clean);
  }
});

test("Verilog and BLIF that the page writes open again", async () => {
  const lab = await site.open("#example=redundancy");
  for (const format of ["Verilog", "BLIF"]) {
    await lab.press("Design");
    await lab.press("Ports and netlist");
    await lab.dropDesign({ name: format, content: await lab.download(format) });
    expect(await lab.generate()).toMatch(/1 untestable.*0 undecided/s);
  }
});

test("a dropped spreadsheet is graded, and a dropped fault list is used", async () => {
  const lab = await site.open("#example=redundancy");
  await lab.drop({ name: "mine.flt", content: "a /0\nb /0\ny /1\n" });
  await expect.poll(lab.faults).toEqual(["a /0", "b /0", "y /1"]);
  await lab.drop({
    name: "vectors.csv",
    content: "My vectors;;\r\ns;b;a\r\n\r\n0;0;1\r\n0;0;0\r\n",
  });
  await expect.poll(lab.status).toMatch(/66\.67% coverage with 2 patterns.*1 missed/s);
  await expect.poll(lab.view).toMatch(/b \/0\s+4\s+missed/);
  expect(await lab.download("Faults as CSV")).toContain("b /0");
});

test("a wrong file gets a message that names the cause", async () => {
  const lab = await site.open();
  await lab.drop({ name: "lab.zip", content: new Uint8Array([0x50, 0x4b, 3, 4, 0, 0]) });
  await expect.poll(lab.notices).toMatch(/zip archive/);
  await expect.poll(lab.source).toContain("entity voter");
  const causes = {
    "<!DOCTYPE html><html><body>404</body></html>": /web page|HTML/,
    "INPUT(a)\nOUTPUT(y)\ny = AND(a, b)\n": /:3.*\bb\b/,
    "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\ny = BUF(a)\n": /:4.*twice/,
    "": /empty/,
  };
  for (const [number, [content, cause]] of Object.entries(causes).entries()) {
    await lab.drop({ name: `${number}.bench`, content });
    await expect.poll(async () => (await lab.problems()) + (await lab.notices())).toMatch(cause);
  }
});

test("designs past the limits are refused with their line, and the engine lives on", async () => {
  const lab = await site.open();
  const cases = [
    ["signal s : bit_vector(999999999 downto 0);", "s <= (others => a); y <= s(0);"],
    ["", "u : entity work.e port map (a, y);"],
    ["", "process (a) begin loop y <= a; end loop; end process;"],
    ["function f(x : bit) return bit is begin return f(x); end;", "y <= f(a);"],
    ["", `y <= ${"(".repeat(100_000)}a${")".repeat(100_000)};`],
    ["", `y <= a${" xor a".repeat(100_000)};`],
  ] as const;
  for (const [number, [declarations, statements]] of cases.entries()) {
    const entity = "entity e is port (a : in bit; y : out bit); end;";
    const content = `${entity}\narchitecture r of e is ${declarations} begin\n${statements}\nend;`;
    await lab.dropDesign({ name: `${number}.vhd`, content });
    await expect.poll(lab.problems).toMatch(new RegExp(`^Error ${number}\\.vhd:[23] .*more than`));
  }
});

test("names from a link stay text, on the page and in a saved drawing", async () => {
  const name = "<img/src=x/onerror=alert`1`>".replaceAll("=", ":");
  const text = `INPUT(${name})\nOUTPUT(y)\ny = NOT(${name})\n`;
  const state = {
    selection: { fault: `${name} /0` },
    setup: { seed: "<b>", model: 7 },
    view: { open: "<i>" },
  };
  const lab = await site.open(linkTo({ files: [{ name: `${name}.bench`, text }], state }));
  await expect.poll(lab.view).toContain(`${name} /0`);
  await expect.poll(() => lab.page.locator("img").count()).toBe(0);
  expect(await lab.download("SVG")).toContain("&lt;img/src");
});

test("checking goes on during a run, and Stop keeps what was found", async () => {
  const lab = await site.open();
  await lab.dropDesign({ name: "large.bench", content: blocks(300) });
  await lab.press("Options");
  await lab.page.getByLabel("Effort").selectOption("high");
  await lab.press("Generate tests");
  await expect.poll(lab.status).toMatch(/… [1-9][\d,]* of/);
  await lab.press("Stop");
  await expect.poll(lab.status).toMatch(/^Stopped at [1-9][\d.]*% coverage with [1-9]/);
  await lab.press("Generate tests");
  await lab.replaceSource("INPUT(a)\nOUTPUT(y)\ny = NOT(b)\n");
  await expect.poll(lab.problems).toMatch(/:3/);
  expect(await lab.status()).toMatch(/…/);
});

test("an engine that dies or hangs is replaced, and the text stays", async () => {
  const lab = await site.open();
  // A crash of the starter engine would be repeated on the whole one without a word.
  for (const model of ["transition", "stuck-at"]) {
    await lab.page.getByRole("combobox", { name: "Faults" }).selectOption(model);
    await lab.settled();
  }
  const sabotage = (kind: string) =>
    lab.page
      .workers()
      .at(-1)
      ?.evaluate((fate) => {
        TextEncoder.prototype.encodeInto = () => {
          while (fate === "hang") performance.now();
          throw new WebAssembly.RuntimeError("unreachable");
        };
      }, kind);
  // Text that is not ASCII is what reaches the sabotaged encoder.
  const edited = `-- Ünïcode\n${example("timer.vhd")}`;
  await sabotage("crash");
  await lab.replaceSource(edited);
  await expect.poll(lab.problems).toMatch(/engine stopped unexpectedly.*restarted/s);
  await expect.poll(lab.source).toContain("entity timer");
  await lab.page.keyboard.type(" ");
  await expect.poll(lab.status).toMatch(/^Ready/);
  await lab.settled();

  await sabotage("hang");
  await lab.replaceSource(`-- Ünïcode\n${example("voter.vhd")}`);
  await lab.page.waitForTimeout(500);
  await lab.page.keyboard.type(" ");
  await lab.page.getByText("4 inputs · 2 outputs").waitFor();
  expect(await lab.generate()).toMatch(/^100%/);
});
