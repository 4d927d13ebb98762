// Outlines of the parts, with the left edge at x = 0 and the output at y = 0.

export const GATE_WIDTH = 34;
const BUBBLE = 3;

export function outline(kind: string, width: number, height: number): string {
  const half = height / 2;
  const inverts = ["not", "nand", "nor", "xnor"].includes(kind);
  const tip = GATE_WIDTH - (inverts ? 2 * BUBBLE : 0);
  const bubble = inverts
    ? `M${tip},0a${BUBBLE},${BUBBLE} 0 1 0 ${2 * BUBBLE},0a${BUBBLE},${BUBBLE} 0 1 0 ${-2 * BUBBLE},0`
    : "";
  const shield = (left: number) =>
    `M${left},${-half}C${tip * 0.5},${-half} ${tip * 0.8},${-half * 0.7} ${tip},0C${tip * 0.8},${half * 0.7} ${tip * 0.5},${half} ${left},${half}Q${left + 9},0 ${left},${-half}Z`;
  switch (kind) {
    case "and":
    case "nand":
      return `M0,${-half}H${tip - 13}A13,${half} 0 0 1 ${tip - 13},${half}H0Z${bubble}`;
    case "or":
    case "nor":
      return shield(0) + bubble;
    case "xor":
    case "xnor":
      return `${shield(4)}M-1,${-half}Q8,0 -1,${half}Q8,0 -1,${-half}${bubble}`;
    case "buf":
    case "not":
      return `M6,-10L${tip},0L6,10Z${bubble}`;
    case "dff":
    case "capture":
      return `M0,${-half}H${width}V${half}H0ZM0,${half - 8}l5,3.5l-5,3.5`;
    case "input":
    case "output":
      return `M0,${-half}H${width - 7}L${width},0L${width - 7},${half}H0Z`;
    default:
      return `M0,${-half}H${width}V${half}H0Z`;
  }
}
