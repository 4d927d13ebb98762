#!/usr/bin/env python3
"""Compares FaultLab with GHDL on every design under a folder.

Each entity that has ports is a design. FaultLab simulates it on random rows and writes a self-checking testbench,
which GHDL then runs on the unchanged source. The files that an entity needs are found by name, nearest first.
A generic without a default is set to 4.

    agree     every output bit that FaultLab knows is the same in GHDL
    unknown   the same, but FaultLab knows no output bit, so nothing was compared
    stopped   they agree until the design stops GHDL, say on an integer overflow
    obeyed    they agree with --as-simulated, and differ without it because a sensitivity list is incomplete
    warned    they differ, and FaultLab warned of a cause
    refused   FaultLab gives an error for a design that GHDL accepts
    invalid   GHDL cannot analyse or elaborate the design
    DIFFERS   they differ without a warning, or something crashed: the exit status is then 1
"""

import argparse
import collections
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from crosscheck.designs import chosen, parser_for
from crosscheck.faultlab import EXPLAINING
from crosscheck.programs import first_line, run


def compare(
    top: str,
    standards: list[str],
    files: list[Path],
    options: argparse.Namespace,
    work: Path,
    reading: Sequence[str] = (),
) -> tuple[str, str]:
    sim = ["sim", *files, "--top", top, "--random", options.rows, "--seed", options.seed, *reading]
    sim = [options.faultlab, *sim, "-o", "rows.pat", "--testbench", "tb.vhd"]
    status, said = run(sim, work)
    if missing := re.findall(r"--generic (\w+)=VALUE", said):
        status, said = run(sim + [f"--generic={name}=4" for name in missing], work)
    if status not in (0, 2):
        return "DIFFERS", "FaultLab crashed: " + first_line(said, "panicked|overflow")
    for standard in standards:
        flags = [f"--std={standard}", "-fsynopsys", "-fexplicit", "-C"]
        invalid, analysis = run(["ghdl", "-a", *flags, *files], work)
        if not invalid:
            break
    if invalid:
        return "invalid", first_line(analysis, r":\d+:\d+:(?!warning)")
    if status:
        return "refused", first_line(said, "error")
    failed, log = run(["ghdl", "-a", *flags, "tb.vhd"], work)
    if failed:
        return "DIFFERS", "the testbench does not compile: " + first_line(log, "tb.vhd")
    _, log = run(["ghdl", "--elab-run", *flags, f"{top}_tb", "--ieee-asserts=disable"], work)
    if "rows passed" in log:
        rows = [line for line in (work / "rows.pat").read_text().splitlines() if "|" in line and line[0] != "#"]
        bits = "".join(row.split("|")[1].replace(" ", "") for row in rows[1:])
        known = len(bits) - bits.count("X")
        return ("agree" if known else "unknown"), f"{100 * known // max(len(bits), 1)}% of output bits known"
    if re.search(r"tb\.vhd.*\(assertion failure\): row", log):
        if "--as-simulated" in said:
            verdict, detail = compare(top, standards, files, options, work, ["--as-simulated"])
            return verdict.replace("agree", "obeyed"), detail + ", with --as-simulated"
        cause = EXPLAINING.search(said)
        return ("warned" if cause else "DIFFERS"), first_line(log, r"failure\): row") + (
            f" ({cause[0]})" if cause else ""
        )
    return ("invalid" if "elaboration" in log else "stopped"), first_line(log, "error|failure|stopped")


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--rows", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    counts: collections.Counter[str] = collections.Counter()
    for label, top, standards, files in chosen(options):
        with tempfile.TemporaryDirectory() as work:
            verdict, detail = compare(top, standards, files, options, Path(work))
        counts[verdict] += 1
        print(f"{verdict:8} {label}: {detail}", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    sys.exit(1 if counts["DIFFERS"] or not counts else 0)


if __name__ == "__main__":
    main()
