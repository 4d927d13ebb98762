"""Finds the designs under a folder, and the files that each needs."""

import argparse
import collections
import csv
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple


class Design(NamedTuple):
    label: str
    top: str
    #: Those to try, as GHDL names them.
    standards: list[str]
    #: In the order of analysis.
    files: list[Path]


def _text_of(path: Path) -> str:
    return re.sub(r"--.*", "", path.read_bytes().decode("latin-1")).lower()


def _discover(folder: Path) -> Iterator[tuple[str, list[str], list[Path]]]:
    """Yields (top, standards, files) for each entity with ports."""
    texts = {path: _text_of(path) for path in sorted(folder.rglob("*")) if path.suffix.lower() in (".vhd", ".vhdl")}
    homes = collections.defaultdict(list)
    for path, text in texts.items():
        for name in re.findall(r"\b(?:entity|package)\s+(\w+)\s+is\b", text):
            homes[name].append(path)

    bodies = collections.defaultdict(list)
    for path, text in texts.items():
        for name in re.findall(r"\b(?:architecture\s+\w+\s+of|package\s+body)\s+(\w+)\s+is\b", text):
            bodies[name].append(path)

    def nearest(paths: list[Path], to: Path) -> Path:
        return max(paths, key=lambda path: len(Path(os.path.commonpath([path, to])).parts))

    def needs(path: Path, found: dict[Path, None]) -> list[Path]:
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
        for top in re.findall(r"\bentity\s+(\w+)\s+is\s+(?:generic\b(?:(?!\bend\b).)*?)?port\b", text, re.DOTALL):
            yield top, ["93c", "08"], needs(path, {})


def _listed(table: Path, folder: Path) -> Iterator[tuple[str, list[str], list[Path]]]:
    """Yields the rows of a table with the columns repo, top, std and paths."""
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
        root = folder / row["repo"].replace("/", "+")
        yield row["top"], [{"93": "93c"}.get(row["std"], row["std"])], [root / it for it in row["paths"].split(",")]


def _resolved(text: str) -> Path:
    return Path(text).resolve()


def parser_for(description: str | None, needs_folder: bool = True) -> argparse.ArgumentParser:
    """The options of a script that goes through the designs under a folder."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=_resolved, nargs=None if needs_folder else "?")
    parser.add_argument("--list", type=_resolved, help="take only the designs of this tab-separated table")
    parser.add_argument("--only", default="", help="a regular expression for the top or its file")
    parser.add_argument(
        "--faultlab", type=_resolved, default=str(Path(__file__).parents[2] / "target/release/faultlab")
    )
    return parser


def chosen(options: argparse.Namespace) -> Iterator[Design]:
    """Yields each design that those options ask for."""
    for top, standards, files in _listed(options.list, options.folder) if options.list else _discover(options.folder):
        label = f"{top} ({files[-1].relative_to(options.folder)})"
        if re.search(options.only, label):
            yield Design(label, top, standards, files)
