#!/usr/bin/env python3
"""Checks FaultLab's RTL verdicts in GHDL, on every design under a folder.

A test without scan is generated for each RTL fault model. GHDL must pass its testbench on the design. Each fault is
then injected, and the run counts as

    caught    it is detected, and the testbench fails
    stopped   the faulty design stops GHDL first, say on a value out of range
    quiet     it is untestable, and the testbench passes
    refused   `inject` cannot write it
    WRONG     anything else: the exit status is then 1
"""

import collections
import importlib
import json
import random
import re
import sys
import tempfile
from pathlib import Path

designs = importlib.import_module("compare-ghdl")


def simulate(top, standard, files, work):
    flags = [f"--std={standard}", "-fsynopsys", "-fexplicit", "-C"]
    command = ["ghdl", "-c", *flags, *files, "tb.vhd", "-r", f"{top}_tb", "--ieee-asserts=disable"]
    _, log = designs.run(command, work)
    if "rows passed" in log:
        return "passes", ""
    if re.search(r"tb\.vhd.*\(assertion failure\): row", log):
        return "fails", designs.first_line(log, r"failure\): row")
    has_stopped = re.search(r"simulation (failed|stopped)|bound check|out of bounds|overflow|division by zero", log)
    is_running = has_stopped and "during elaboration" not in log
    return "stops" if is_running else "is invalid", designs.first_line(log, r"error|failure|stopped|:\d+:\d+:(?!warn)")


def try_fault(fault, top, standard, files, options, work):
    inject = [options.faultlab, "inject", *files, "--top", top, "--fault", fault["fault"], "-o", "faulty.vhd", "--json"]
    status, said = designs.run(inject, work)
    if status:
        return "refused" if "cannot-inject" in said else "WRONG", designs.first_line(said, "error|panicked")
    changed = json.loads(said.splitlines()[0])["file"]
    outcome, detail = simulate(top, standard, ["faulty.vhd" if str(it) == changed else it for it in files], work)
    expected = {("detected", "fails"): "caught", ("untestable", "passes"): "quiet"}
    result = "stopped" if outcome == "stops" else expected.get((fault["verdict"], outcome), "WRONG")
    return result, f"{fault['verdict']}, and the testbench {outcome}. {detail}"


def check(top, standards, files, model, options, work):
    """Gives the count of each result, or why there is none."""
    faults = ["--model", model, "--scan", "none", "--report", "report.json"]
    steps = [["atpg", *faults, "--testbench", "tb.vhd"]]
    if options.random:
        steps = [["sim", "--random", options.random, "-o", "rows.pat", "--testbench", "tb.vhd"]]
        steps += [["grade", *faults, "--patterns", "rows.pat"]]
    for step in steps:
        status, said = designs.run([options.faultlab, *step, *files, "--top", top], work)
        if status:
            crashes = int(status not in (-1, 2))
            return collections.Counter(WRONG=crashes), designs.first_line(said, "error|panicked|timed out")
    runs = ((standard, *simulate(top, standard, files, work)) for standard in standards)
    standard, outcome, detail = next((run for run in runs if run[1] != "is invalid"), (None, "is invalid", ""))
    if outcome != "passes":
        return collections.Counter(), f"on the design itself, the testbench {outcome}. {detail}"
    faults = json.loads((work / "report.json").read_text())["faults"]
    decided = [fault for fault in faults if fault["verdict"] in ("detected", "untestable")]
    counts = collections.Counter()
    for fault in random.Random(options.seed).sample(decided, min(options.most, len(decided))):
        result, detail = try_fault(fault, top, standard, files, options, work)
        counts[result] += 1
        if result in ("WRONG", "refused"):
            print(f"  {result} {fault['fault']}: {detail}", flush=True)
    return counts, f"{len(faults)} faults, {len(faults) - len(decided)} undecided"


def summary(counts):
    return ", ".join(f"{count} {result}" for result, count in (+counts).most_common())


def main():
    parser = designs.parser_for(__doc__)
    parser.add_argument("--most", type=int, default=sys.maxsize, help="faults to draw for each design and model")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--random", type=int, help="grade this many random rows, which is quicker than generating")
    options = parser.parse_args()
    total = collections.Counter()
    for label, top, standards, files in designs.chosen(options):
        for model in ["rtl-bit", "mutation"]:
            with tempfile.TemporaryDirectory() as work:
                counts, detail = check(top, standards, files, model, options, Path(work))
            total += counts
            print(f"{label}, {model}: {detail}; {summary(counts)}", flush=True)
    print(summary(total))
    sys.exit(1 if total["WRONG"] or not total else 0)


if __name__ == "__main__":
    main()
