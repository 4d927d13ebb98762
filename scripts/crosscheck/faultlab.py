"""FaultLab's command line, on one design."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .designs import Design
from .programs import TIMED_OUT, first_line, run

#: The warnings which say that a simulator may give other values.
EXPLAINING = re.compile(
    r"(?<=warning\[)(sensitivity|feedback|pin-race|several-drivers|delay|unknown-start|weak-value)|only ever 0 or 1"
)
#: Those which say that a simulator may stop.
STOPPING = re.compile(r"(?<=warning\[)(illegal-row|feedback)")


class Failure(Exception):
    """A command gave no answer. `kind` is `timed out`, `refused` or `crashed`."""

    def __init__(self, kind: str, detail: str, said: str) -> None:
        super().__init__(detail)
        self.kind, self.said = kind, said


@dataclass(frozen=True)
class Verdict:
    fault: str
    verdict: str
    first_row: int | None
    file: str | None
    line: int | None
    details: str


@dataclass
class FaultLab:
    program: Path
    design: Design
    work: Path
    seconds: float
    #: Options for every command.
    options: list[str] = field(default_factory=list)
    #: Each warning so far, as `warning[code]: message help`.
    warnings: set[str] = field(default_factory=set)

    def ask(self, command: str, *arguments: object) -> dict[str, Any]:
        files = [*self.design.files, "--top", self.design.top]
        status, said = run(
            [self.program, command, *files, *self.options, *arguments, "--json"], self.work, self.seconds
        )
        if status not in (0, 1):
            kind = {TIMED_OUT: "timed out", 2: "refused"}.get(status, "crashed")
            line = first_line(said, r"error\[|panicked|overflow")
            raise Failure(kind, f"{' '.join(map(str, [command, *arguments]))}: {line}", said)
        answer: dict[str, Any] = json.loads(said.encode("latin-1").splitlines()[0])
        answer["warnings"] = [f"warning[{it['code']}]: {it['message']} {it['help']}" for it in answer["warnings"]]
        self.warnings.update(answer["warnings"])
        return answer

    def verdicts(self, command: str, *arguments: object) -> tuple[dict[str, Verdict], list[str]]:
        """What `atpg` or `grade` says of each fault, and its warnings."""
        answer = self.ask(command, *arguments, "--report", "report.json")
        faults = json.loads((self.work / "report.json").read_bytes())["faults"]
        verdicts = (
            Verdict(it["fault"], it["verdict"], it["first_row"], it["file"], it["line"], it["details"] or "")
            for it in faults
        )
        return {it.fault: it for it in verdicts}, answer["warnings"]
