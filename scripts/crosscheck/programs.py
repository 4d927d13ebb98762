"""Runs other programs, and finds the telling line of what they print."""

import re
import subprocess
from collections.abc import Sequence
from pathlib import Path

TIMED_OUT = 1000


def run(command: Sequence[object], folder: Path, seconds: float = 120) -> tuple[int, str]:
    """The exit status or `TIMED_OUT`, and standard output followed by standard error."""
    try:
        done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, check=False, timeout=seconds)
    except subprocess.TimeoutExpired:
        return TIMED_OUT, "timed out"
    return done.returncode, (done.stdout + done.stderr).decode("latin-1")


def first_line(text: str, pattern: str) -> str:
    return next((line.strip()[-200:] for line in text.splitlines() if re.search(pattern, line)), text.strip()[-200:])
