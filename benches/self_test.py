#!/usr/bin/env python3
"""Prints the tables of docs/self-test.md."""

import argparse
import json
import statistics
from pathlib import Path

from measure import once, print_head, print_row, seconds

PROJECT = Path(__file__).resolve().parent.parent
EXAMPLES = ["acc8", "risc16"]
SEEDS = range(1, 6)
LENGTHS = [25, 40, 60, 90, 140, 200, 300, 450, 700, 1000]
METHODS = {
    "incremental": [],
    "incremental, `--target rtl-bit`": ["--target", "rtl-bit"],
    "incremental, `--observe pins`": ["--observe", "pins"],
    "published": ["--method", "published"],
    "published, `--fitness toggles`": ["--method", "published", "--fitness", "toggles"],
}


def selftest(binary: Path, name: str, *flags: object) -> dict:
    files = [f"examples/{name}.vhd", "--isa", f"examples/{name}.toml"]
    run = once([binary, "selftest", *files, "--json", *map(str, flags)], PROJECT)
    return json.loads(run.output) | {"cpu": run.cpu}


def rtl(test: dict) -> float:
    """In percent of the faults not proved untestable."""
    faults = test["faults"]
    return 100 * faults["detected"] / (faults["total"] - faults["untestable"])


def percents(test: dict) -> list[str]:
    return [f"{rtl(test):.2f}%", f"{test['gate_coverage']:.2f}%"]


def methods(binary: Path, names: list[str]) -> None:
    print_head("Methods", "Processor", "Method", "RTL bit", "Gate-level", "Words", "Evaluations", "CPU s")
    for name in names:
        for method, flags in METHODS.items():
            test = selftest(binary, name, *flags)
            print_row(name, method, *percents(test), test["words"], test["evaluations"], seconds(test["cpu"]))


def chance(binary: Path, names: list[str]) -> None:
    columns = [f"{side} {model}" for side in ["Evolved", "Random"] for model in ["RTL bit", "gate-level"]]
    print_head("Against random programs", "Processor", "Seed", "Words", "Evaluations", *columns)
    for name in names:
        for seed in SEEDS:
            common = ["--seed", seed, "--target", "rtl-bit", "--effort", "fast"]
            evolved = selftest(binary, name, *common)
            budget = ["--length", evolved["words"], "--evaluations", evolved["evaluations"]]
            drawn = selftest(binary, name, *common, "--method", "random", *budget)
            print_row(name, seed, evolved["words"], evolved["evaluations"], *percents(evolved), *percents(drawn))


def correlation(binary: Path, names: list[str]) -> None:
    print_head("Correlation", "Processor", "Programs", "RTL bit", "Gate-level", "Pearson", "Pearson at equal length")
    for name in names:
        flags = ["--method", "random", "--evaluations", 1]
        groups = [
            [selftest(binary, name, *flags, "--length", length, "--seed", length + seed) for seed in range(6)]
            for length in LENGTHS
        ]
        models = [[[measure(test) for test in group] for group in groups] for measure in [rtl, gate_level]]
        pooled = [[value for group in model for value in group] for model in models]
        centred = [[value - statistics.mean(group) for group in model for value in group] for model in models]
        ranges = [f"{min(values):.0f}–{max(values):.0f}%" for values in pooled]
        print_row(name, len(pooled[0]), *ranges, *(f"{statistics.correlation(*pair):.3f}" for pair in [pooled, centred]))


def gate_level(test: dict) -> float:
    return test["gate_coverage"]


if __name__ == "__main__":
    tables = {table.__name__: table for table in [methods, chance, correlation]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--faultlab", type=Path, default=PROJECT / "target/release/faultlab")
    parser.add_argument("--processor", choices=EXAMPLES, action="append")
    options = parser.parse_args()
    tables[options.table](options.faultlab.resolve(), options.processor or EXAMPLES)
