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
import csv
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

EXPLAINING = re.compile(r"sensitivity|feeds back|only ever 0 or 1|more than one driver|is ignored|clock edge|unknown-start")


def text_of(path):
    return re.sub(r"--.*", "", path.read_bytes().decode("latin-1")).lower()


def discover(folder):
    """Yields (top, standards, files) for each entity with ports."""
    texts = {path: text_of(path) for path in sorted(folder.rglob("*")) if path.suffix.lower() in (".vhd", ".vhdl")}
    homes = collections.defaultdict(list)
    for path, text in texts.items():
        for name in re.findall(r"\b(?:entity|package)\s+(\w+)\s+is\b", text):
            homes[name].append(path)

    bodies = collections.defaultdict(list)
    for path, text in texts.items():
        for name in re.findall(r"\b(?:architecture\s+\w+\s+of|package\s+body)\s+(\w+)\s+is\b", text):
            bodies[name].append(path)

    def nearest(paths, to):
        return max(paths, key=lambda path: len(Path(os.path.commonpath([path, to])).parts))

    def needs(path, found):
        found[path] = None
        for name in re.findall(r"(?:\bcomponent\s+|\bwork\.)(\w+)", texts[path]):
            if homes[name] and not any(home in found for home in homes[name]):
                needs(nearest(homes[name], path), found)
        # After everything that it needs.
        found[path] = found.pop(path)
        for name in re.findall(r"\b(?:entity|package)\s+(\w+)\s+is\b", texts[path]):
            if bodies[name] and not any(body in found for body in bodies[name]):
                needs(nearest(bodies[name], path), found)
        return list(found)

    for path, text in texts.items():
        for top in re.findall(r"\bentity\s+(\w+)\s+is\s+(?:generic\b(?:(?!\bend\b).)*?)?port\b", text, re.S):
            yield top, ["93c", "08"], needs(path, {})


def listed(table, folder):
    """Yields the rows of a table with the columns repo, top, std and paths."""
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
        root = folder / row["repo"].replace("/", "+")
        yield row["top"], [{"93": "93c"}.get(row["std"], row["std"])], [root / it for it in row["paths"].split(",")]


def run(command, folder):
    try:
        done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, timeout=120)
    except subprocess.TimeoutExpired:
        return -1, "timed out"
    return done.returncode, (done.stdout + done.stderr).decode("latin-1")


def first_line(text, pattern):
    return next((line.strip()[-200:] for line in text.splitlines() if re.search(pattern, line)), text.strip()[-200:])


def compare(top, standards, files, options, work, reading=()):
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
        return ("warned" if cause else "DIFFERS"), first_line(log, r"failure\): row") + (f" ({cause[0]})" if cause else "")
    return ("invalid" if "elaboration" in log else "stopped"), first_line(log, "error|failure|stopped")


def parser_for(description):
    """The options of a script that goes through the designs under a folder."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    resolved = lambda text: Path(text).resolve()
    parser.add_argument("folder", type=resolved)
    parser.add_argument("--list", type=Path, help="take only the designs of this tab-separated table")
    parser.add_argument("--only", default="", help="a regular expression for the top or its file")
    parser.add_argument("--faultlab", type=resolved, default=str(Path(__file__).parent.parent / "target/release/faultlab"))
    return parser


def chosen(options):
    """Yields (label, top, standards, files) for each design that those options ask for."""
    for top, standards, files in listed(options.list, options.folder) if options.list else discover(options.folder):
        label = f"{top} ({files[-1].relative_to(options.folder)})"
        if re.search(options.only, label):
            yield label, top, standards, files


def main():
    parser = parser_for(__doc__)
    parser.add_argument("--rows", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    counts = collections.Counter()
    for label, top, standards, files in chosen(options):
        with tempfile.TemporaryDirectory() as work:
            verdict, detail = compare(top, standards, files, options, Path(work))
        counts[verdict] += 1
        print(f"{verdict:8} {label}: {detail}", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    sys.exit(1 if counts["DIFFERS"] or not counts else 0)


if __name__ == "__main__":
    main()
