#!/usr/bin/env python3
"""Sets FaultLab's cost of the shift cycles of a small machine beside the gates that Yosys and ABC make of it.

For each cycle, the state table with its Sh column is written as Verilog, with the priced codes and with X for unused
ones, and is synthesised to two-input ANDs and ORs, each with or without inversions. Inverters are not counted.
"""

import argparse
import itertools
import json
import random
import re
import statistics
import subprocess
import tempfile
from pathlib import Path

MODELS = ["published", "minimised", "unminimised"]


def module(name, plan, shifts):
    states, inputs = plan["states"], {}
    width = len(states[0]["code"])

    def literal(text):
        return "!" * text.startswith("¬") + inputs.setdefault(text.lstrip("¬"), f"c{len(inputs)}")

    def arm(state):
        value = f"{width}'b{states[state['arcs'][-1]['to']]['code']}"
        for arc in state["arcs"][:-1]:
            condition = " || ".join(" && ".join(map(literal, term.split("·"))) for term in arc["condition"].split(" + "))
            value = f"{condition} ? {width}'b{states[arc['to']]['code']} : {value}"
        shift = f"sh ? {width}'b{states[state['shift']]['code']} : " * shifts
        return f"{width}'b{state['code']}: d = {shift}{value};"

    arms = " ".join(map(arm, states))
    ports = f"input {', '.join(['sh', *inputs.values()])}, input [{width - 1}:0] q, output reg [{width - 1}:0] d"
    return f"module {name}({ports}); always @* case (q) {arms} default: d = 'bx; endcase endmodule\n"


def gate_counts(modules):
    with tempfile.TemporaryDirectory() as work:
        (Path(work) / "all.v").write_text("".join(modules))
        script = "read_verilog all.v; synth -noabc; abc -g AND,NAND,OR,NOR,ANDNOT,ORNOT; opt_clean; tee -o counts stat"
        subprocess.run(["yosys", "-q", "-p", script], cwd=work, check=True)
        parts = re.split(r"=== m(\d+) ===", (Path(work) / "counts").read_text())
    counts = {int(name): sum(map(int, re.findall(r"\$_(?!NOT)\w+_ +(\d+)", text))) for name, text in zip(parts[1::2], parts[2::2])}
    return [counts[index] for index in range(len(modules))]


def mean_ranks(values):
    return [sum(other < value for other in values) + values.count(value) / 2 for value in values]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("design")
    parser.add_argument("--encoding", default="source")
    parser.add_argument("--show", action="append", default=[], metavar="A,B,...", help="a further cycle to list")
    parser.add_argument("--sample", type=int, default=120, help="the most cycles besides those that are listed")
    parser.add_argument("--faultlab", type=Path, default=Path(__file__).parent.parent / "target/release/faultlab")
    options = parser.parse_args()

    def plan(*arguments):
        command = [options.faultlab, "dft", options.design, "--plan", "--json", "--encoding", options.encoding, *arguments]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)

    first, *rest = [state["name"] for state in plan()["states"]]

    def from_first(names):
        return ",".join(names[names.index(first) :] + names[: names.index(first)])

    orders = [",".join([first, *order]) for order in itertools.permutations(rest)]
    shown = [("natural", orders[0]), *(("asked", from_first(order.split(","))) for order in options.show)]
    shown += [(f"chosen, {model}", from_first(plan("--cost", model)["order"])) for model in MODELS]
    sample = random.Random(1).sample(orders, min(options.sample, len(orders)))
    orders = list(dict.fromkeys([*(order for _, order in shown), *sample]))
    plans = [plan("--order", order) for order in orders]
    *gates, plain = gate_counts([*(module(f"m{index}", it, True) for index, it in enumerate(plans)), module(f"m{len(plans)}", plans[0], False)])
    costs = {model: [it["costs"][model]["chosen"] for it in plans] for model in MODELS}
    columns = [*costs.values(), gates]

    print(f"| Cycle | {' | '.join(MODELS)} | gates |")
    print(f"| without Sh | {' | '.join(str(plans[0]['costs'][model]['original']) for model in MODELS)} | {plain} |")
    for label, order in [*shown, ("fewest gates", orders[gates.index(min(gates))])]:
        index = orders.index(order)
        cells = (f"{values[index]} (#{1 + sum(value < values[index] for value in values)})" for values in columns)
        print(f"| {label}: {order} | {' | '.join(cells)} |")
    print(f"| range of {len(orders)} | {' | '.join(f'{min(values)}-{max(values)}' for values in columns)} |")
    print(f"| median | {' | '.join(f'{statistics.median(values):g}' for values in columns)} |")
    correlations = (statistics.correlation(mean_ranks(values), mean_ranks(gates)) if len(set(values)) > 1 else 0 for values in costs.values())
    print(f"| rank correlation with gates | {' | '.join(f'{value:.2f}' for value in correlations)} | |")


if __name__ == "__main__":
    main()
