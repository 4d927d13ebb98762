// The published engine has a short stack, so no walk along a netlist may recurse.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { installed } from "./support/package";

const PROGRAM = `import { load } from "faultlab";
const gates = Array.from({ length: 1_000_000 }, (_, at) => "n" + (at + 1) + " = NOT(n" + at + ")");
const text = ["INPUT(n0)", "OUTPUT(n" + gates.length + ")"].concat(gates).join("\\n");
const design = await load({ files: [{ name: "chain.bench", text }] });
const { faults, patterns } = await design.run("generate");
console.log(faults.total, faults.detected, patterns);
`;

test("a chain of a million gates is tested", () => {
  const cwd = installed({ "main.js": PROGRAM });
  const env = { ...process.env, FORCE_COLOR: "0" };
  expect(execFileSync("node", ["main.js"], { cwd, env, encoding: "utf8" })).toBe("2 2 2\n");
});
