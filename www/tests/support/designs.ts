import { readFileSync } from "node:fs";
import { project } from "./tools";

export const example = (name: string) => readFileSync(project(`examples/${name}`), "utf8");

/** A seeded generator of whole numbers below a bound. */
export function seeded(seed: number) {
  let state = seed;
  return (bound: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** A netlist of independent random blocks, each of 60 gates and about 200 faults. */
export function blocks(count: number): string {
  const below = seeded(count);
  const block = (_: unknown, number: number) => {
    const net = (index: number) => `b${number}_${index}`;
    const inputs = Array.from({ length: 12 }, (_, index) => `INPUT(${net(index)})`);
    const gates = Array.from({ length: 60 }, (_, index) => {
      const kind = ["NAND", "NOR", "XOR"][below(3)] ?? "";
      return `${net(12 + index)} = ${kind}(${net(index)}, ${net(index + 1 + below(11))})`;
    });
    const outputs = Array.from({ length: 12 }, (_, index) => `OUTPUT(${net(60 + index)})`);
    return [...inputs, ...outputs, ...gates].join("\n");
  };
  return `${Array.from({ length: count }, block).join("\n")}\n`;
}
