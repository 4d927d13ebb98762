#!/usr/bin/env python3
"""Runs `faultlab dft` on every state machine under a folder, and has GHDL confirm both properties.

Unchanged: GHDL runs the original and the rewritten source on the same random rows with the new input at 0, and the
ports must have the same waveforms. Visits: GHDL runs the experiment's testbench on the rewritten source, with reports
of the state added, and must report the whole cycle.

    confirmed  both hold
    partly     the design is unchanged, but GHDL could not follow the state or run the experiment, for the reason given
    refused    FaultLab gives a reason, and writes nothing
    invalid    FaultLab or GHDL does not accept the original
    WRONG      a property fails or something crashed: the exit status is then 1
"""

import collections
import json
import re
import sys
import tempfile
from pathlib import Path

from crosscheck import designs
from crosscheck.programs import first_line, run


def faultlab(options, arguments, work):
    status, said = run([options.faultlab, *arguments, "--json"], work)
    return status, json.loads(said.encode("latin-1").splitlines()[0]) if status in (0, 2) else said


def simulate(standard, files, top, extra, work):
    """GHDL's log, or nothing if it does not accept the files."""
    flags = [f"--std={standard}", "-fsynopsys", "-fexplicit", "-frelaxed", "-C", f"--workdir={tempfile.mkdtemp(dir=work)}"]
    if run(["ghdl", "-a", *flags, *files], work)[0] == 0:
        return run(["ghdl", "--elab-run", *flags, f"{top}_tb", "--ieee-asserts=disable", *extra], work)[1]


def waveforms(standard, files, top, work):
    """The changes of the testbench's signals. It goes on past mismatches, so FaultLab's expectations play no part."""
    (work / "ports").write_text(f"$ version 1.1\n/{top.lower()}_tb/*\n")
    (work / "ports.vcd").write_text("")
    extra = ["--assert-level=none", "--vcd=ports.vcd", "--vcd-nodate", "--read-wave-opt=ports"]
    simulate(standard, [*files, "random_tb.vhd"], top, extra, work)
    changes = (work / "ports.vcd").read_text().partition("$enddefinitions")[2]
    return changes if changes.count("#") > 2 else None


def with_reports(text, state):
    """Reports the state wherever a `case` reads it or, failing that, an `if`."""
    for opening, closing in (("case", r"\s*\)?\s*is\b"), (r"(?<!end )if", r"\s*[=(]")):
        pattern = rf"(?:\b\w+\s*:\s*)?\b{opening}(?=[\s(]+((\w+)(?:\.\w+)*(?<=\b{state})){closing})"
        report = r"""report "state " & \2'path_name & " " & to_string(\1); \g<0>"""
        reported, count = re.subn(pattern, report, text, flags=re.I)
        if count:
            return reported
    return text


def visits(result, files, top, work):
    """Whether GHDL reports the whole cycle, or else why it cannot tell."""
    copies = [work / f"reporting{index}.vhd" for index in range(len(files))]
    for file, copy in zip(files, copies):
        state = re.split("[.]", result["machine"].partition("@")[0])[-1]
        copy.write_bytes(with_reports(file.read_bytes().decode("latin-1"), re.escape(state)).encode("latin-1"))
    log = simulate("08", [*copies, "experiment_tb.vhd"], top, ["--assert-level=none"], work) or ""
    walks = collections.defaultdict(list)
    for path, value in re.findall(r"\): state (\S+) (\S+)", log):
        walks[path] += [value] * (walks[path][-1:] != [value])
    codes = {state["name"]: state["code"] for state in result["states"]}
    spellings = (str.lower, lambda name: str(int(codes[name], 2)), lambda name: codes[name])
    for walk in walks.values():
        seen = [value.lower().lstrip("0") for value in walk]
        for spell in spellings:
            cycle = [spell(name).lstrip("0") for name in result["order"]]
            turns = [cycle[first:] + cycle[:first] for first in range(len(cycle))]
            if any(seen[first : first + len(cycle)] in turns for first in range(len(seen))):
                return True
    return "no statement reports the state" if not walks else "error" in log and first_line(log, "error")


def confirm(design, machine, options, work):
    top, standards, files = design
    source = [*files, "--top", top]
    run([options.faultlab, "sim", *source, "--random", options.rows, "-o", "rows.pat", "--testbench", "random_tb.vhd"], work)
    command = ["dft", *source, "--machine", machine, "--no-coverage", "-o", "out/"]
    status, result = faultlab(options, command, work)
    if status:
        return ("refused", result["problems"][0]["message"]) if status == 2 else ("WRONG", first_line(result, "panicked"))
    rewritten = [work / "out" / file.name for file in files]
    standard, before = next(((it, waves) for it in standards if (waves := waveforms(it, files, top, work))), (None, None))
    if not before:
        return "invalid", "GHDL does not run the original"
    if waveforms(standard, rewritten, top, work) != before:
        return "WRONG", "the rewritten source does not compile, or has other waveforms"
    if faultlab(options, [*command, "--testbench", "experiment_tb.vhd"], work)[0]:
        return "partly", "there is no experiment"
    log = simulate(standard, [*rewritten, "experiment_tb.vhd"], top, [], work) or "the testbench does not compile"
    visited = visits(result, rewritten, top, work)
    if visited is not True:
        return ("partly", visited) if visited else ("WRONG", "GHDL does not report the cycle")
    remark = "" if "rows passed" in log else f"; the testbench stops: {first_line(log, 'failure|error')}"
    return "confirmed", "{} states, cost {original}, {natural}, {chosen}".format(len(result["order"]), **result["cost"]) + remark


def main():
    parser = designs.parser_for(__doc__)
    parser.add_argument("--rows", type=int, default=500)
    options = parser.parse_args()
    counts = collections.Counter()
    for label, *design in designs.chosen(options):
        status, found = faultlab(options, ["dft", *design[2], "--top", design[0], "--list"], options.folder)
        for machine in [] if status else found["machines"]:
            with tempfile.TemporaryDirectory() as work:
                verdict, detail = confirm(design, machine["name"], options, Path(work))
            counts[verdict] += 1
            print(f"{verdict:9} {machine['name']} in {label}: {detail}", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    sys.exit(1 if counts["WRONG"] or not counts else 0)


if __name__ == "__main__":
    main()
