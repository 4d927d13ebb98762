// The published engine in a browser's worker, where the stack is shortest.
import { join } from "node:path";
import { build } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { useSite } from "./support/lab";
import { installed } from "./support/package";
import { serve } from "./support/server";

const site = useSite();

const WORKER = `import { load } from "faultlab";
onmessage = async ({ data: file }) => {
  try {
    const { faults, patterns } = await (await load({ files: [file] })).run("generate");
    postMessage(faults.detected + " of " + faults.total + " in " + patterns + " rows");
  } catch (error) {
    postMessage(error.problems?.some((it) => it.location) ? "refused with a line" : String(error));
  }
};`;

const PAGE = `const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
globalThis.generate = (file) => new Promise((resolve) => {
  worker.onmessage = ({ data }) => resolve(data);
  worker.postMessage(file);
});`;

const vhdl = (declarations: string, statements: string) => ({
  name: "e.vhd",
  text: `entity e is port (a : in bit; y : out bit); end;
architecture r of e is ${declarations} begin
${statements}
end;`,
});

const TOO_MUCH = {
  "a billion bits": vhdl(
    "signal s : bit_vector(999999999 downto 0);",
    "s <= (others => a); y <= s(0);",
  ),
  "a recursive entity": vhdl("", "u : entity work.e port map (a, y);"),
  "an endless loop": vhdl("", "process (a) begin loop y <= a; end loop; end process;"),
  "a recursive function": vhdl(
    "function f(x : bit) return bit is begin return f(x); end;",
    "y <= f(a);",
  ),
  "nested brackets": vhdl("", `y <= ${"(".repeat(100_000)}a${")".repeat(100_000)};`),
};

test("designs past the limits are refused, and a chain of a million gates is tested", async () => {
  const root = installed({
    "worker.js": WORKER,
    "main.js": PAGE,
    "index.html": `<script type="module" src="./main.js"></script>`,
  });
  await build({ root, base: "./", configFile: false, logLevel: "error", worker: { format: "es" } });
  const server = await serve(join(root, "dist"));
  onTestFinished(() => server.close());
  const page = await (await site.newProfile()).newPage();
  await page.goto(server.url);
  const generate = (file: object) => page.evaluate<string>(`generate(${JSON.stringify(file)})`);

  for (const [name, file] of Object.entries(TOO_MUCH)) {
    expect(await generate(file), name).toBe("refused with a line");
  }
  const gates = Array.from({ length: 1_000_000 }, (_, gate) => `n${gate + 1} = NOT(n${gate})\n`);
  const text = `INPUT(n0)\nOUTPUT(n${gates.length})\n${gates.join("")}`;
  expect(await generate({ name: "chain.bench", text })).toBe("2 of 2 in 2 rows");
});
