"""Runs testbenches in GHDL, on a design and on faulty versions of it.

Starting GHDL and compiling a testbench's rows cost more than simulating them. So many trials share one run: each
faulty version gets unit names of its own, and each testbench a generic that picks the version.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from .programs import TIMED_OUT, first_line, run

INSTANCE = re.compile(r"^ *t*tb_design : [^;]*;", re.MULTILINE)
DECLARED = re.compile(
    r"\b(?:entity|package|configuration)\s+(?:body\s+)?(\w+)\s+(?:is|of)\b|\barchitecture\s+\w+\s+of\s+(\w+)",
    re.IGNORECASE,
)
MISMATCH = re.compile(r"row \d+: .* is (\S+), expected (\S+)")
#: GHDL 2.0 dies of SIGFPE when an integer is divided by zero.
STOP = re.compile(r"simulation (failed|stopped)|bound check|out of bounds|overflow|division by zero|SIGFPE")
MOST_TRIALS = 40
LARGE_TESTBENCH = 40_000


@dataclass(frozen=True)
class Change:
    """The new text of one of the design's files."""

    file: Path
    text: str


@dataclass(frozen=True)
class Trial:
    testbench: str
    change: Change | None = None


@dataclass(frozen=True)
class Outcome:
    result: Literal["passes", "fails", "stops", "is invalid", "timed out"]
    detail: str = ""
    #: Whether some output had the opposite of the expected value, and not just an unknown one.
    is_opposite: bool = False


def drives_design(testbench: str) -> bool:
    """A scan test drives its own copy of the gates."""
    return bool(INSTANCE.search(testbench))


def _is_opposite(message: str) -> bool:
    found = MISMATCH.search(message)
    levels = str.maketrans("LH", "01")
    return not found or any(
        {a, b} == {"0", "1"} for a, b in zip(found[1].translate(levels), found[2].translate(levels))
    )


def _failure(messages: list[str]) -> Outcome:
    opposite = [message for message in messages if _is_opposite(message)]
    return Outcome("fails", (opposite or messages)[0], bool(opposite))


def _units(text: str) -> set[str]:
    return {(unit or entity).lower() for unit, entity in DECLARED.findall(re.sub(r"--.*", "", text))}


def _names(names: set[str]) -> re.Pattern[str]:
    return re.compile(rf"(?<![\w'\"])({'|'.join(sorted(names))})\b", re.IGNORECASE)


class Ghdl:
    def __init__(self, top: str, standard: str, files: list[Path], work: Path, seconds: float) -> None:
        self.top, self.work, self.seconds = top, work, seconds
        self.texts = {file: file.read_bytes().decode("latin-1") for file in files}
        self.flags = [f"--std={standard}", "-fsynopsys", "-fexplicit", "-C"]

    def complaint(self) -> str | None:
        """Why GHDL cannot analyse the design."""
        status, log = run(["ghdl", "-s", *self.flags, *self.texts], self.work, self.seconds)
        return first_line(log, r":\d+:\d+:(?!warning)") if status else None

    def _write(self, name: str, text: str) -> Path:
        (self.work / name).write_bytes(text.encode("latin-1"))
        return Path(name)

    def _simulate(self, files: list[Path], top: str) -> tuple[int, str]:
        return run(["ghdl", "-c", *self.flags, *files, "-r", top, "--ieee-asserts=disable"], self.work, self.seconds)

    def alone(self, trial: Trial) -> Outcome:
        """Runs the testbench and the design just as FaultLab wrote them."""
        change = trial.change
        files = [self._write("faulty.vhd", change.text) if change and change.file == it else it for it in self.texts]
        status, log = self._simulate([*files, self._write("tb.vhd", trial.testbench)], f"{self.top}_tb")
        if status == TIMED_OUT:
            return Outcome("timed out")
        if "rows passed" in log:
            return Outcome("passes")
        if messages := re.findall(r"tb\.vhd.*\(assertion failure\): (row.*)", log):
            return _failure(messages)
        detail = first_line(log, r"error|failure|stopped|SIGFPE|:\d+:\d+:(?!warn|@)")
        return Outcome("stops" if STOP.search(log) else "is invalid", detail)

    def outcomes(self, trials: list[Trial]) -> dict[Trial, Outcome]:
        trials = list(dict.fromkeys(trials))
        if len(trials) <= 1:
            return {trial: self.alone(trial) for trial in trials}
        # Shifting through a long scan chain is slow, and must not use up the time of the others.
        slow = [it for it in trials if len(it.testbench) > LARGE_TESTBENCH and not drives_design(it.testbench)]
        known = {trial: self.alone(trial) for trial in slow}
        if not known and len(trials) <= MOST_TRIALS:
            known = self._together(trials)
        if known:
            return known | self.outcomes([trial for trial in trials if trial not in known])
        return self.outcomes(trials[: len(trials) // 2]) | self.outcomes(trials[len(trials) // 2 :])

    def _version(self, change: Change, suffix: str) -> tuple[list[Path], re.Pattern[str]]:
        """Copies the changed file and those that depend on it. Gives the copies, and the names that take `suffix`."""
        texts = self.texts | {change.file: change.text}
        copied, units = {change.file}, _units(change.text) | {self.top.lower()}
        while more := {file for file, text in texts.items() if _names(units).search(text)} - copied:
            copied |= more
            units = units.union(*(_units(texts[file]) for file in more))
        names = _names(units)
        renamed = [names.sub(rf"\1{suffix}", text) for file, text in texts.items() if file in copied]
        return [self._write(f"copy{index}{suffix}.vhd", text) for index, text in enumerate(renamed)], names

    def _testbench(self, text: str, suffix: str, versions: dict[int, re.Pattern[str] | None]) -> Path:
        """Writes a testbench that reports with its trial's number, and goes on after a mismatch."""

        def choices(instance: re.Match[str]) -> str:
            unit, maps = instance[0].split("\n", 1)
            units = {number: names.sub(rf"\1_v{number}", unit) if names else unit for number, names in versions.items()}
            return "\n".join(
                f"v{it} : if batch_version = {it} generate {units[it]} {maps} end generate;" for it in units
            )

        text = _names({f"{self.top}_tb", f"{self.top}_scan"}).sub(rf"\1{suffix}", INSTANCE.sub(choices, text))
        text = re.sub(
            rf"(?i)(entity {self.top}_tb{suffix} is)", r"\1 generic (batch_trial, batch_version : natural);", text
        )
        text = text.replace('report "', 'report "trial " & integer\'image(batch_trial) & ": ')
        return self._write(f"tb{suffix}.vhd", re.sub(r"(severity (std\.standard\.)?)failure", r"\1note", text))

    def _together(self, trials: list[Trial]) -> dict[Trial, Outcome]:
        """The outcomes that one run settles, which are all unless some design stops it."""
        changes = list(dict.fromkeys([None, *(trial.change for trial in trials)]))
        testbenches = list(dict.fromkeys(trial.testbench for trial in trials))
        files = list(self.texts)
        names: dict[int, re.Pattern[str] | None] = {0: None}
        for number, change in enumerate(changes):
            if change:
                copies, names[number] = self._version(change, f"_v{number}")
                files += copies
        for number, text in enumerate(testbenches):
            used = (changes.index(trial.change) for trial in trials if trial.testbench == text)
            files.append(self._testbench(text, f"_b{number}", {version: names[version] for version in used}))
        instances = "".join(
            f"trial{number} : entity work.{self.top}_tb_b{testbenches.index(trial.testbench)}"
            f" generic map ({number}, {changes.index(trial.change)});\n"
            for number, trial in enumerate(trials)
        )
        files.append(
            self._write("batch.vhd", f"entity batch is end;\narchitecture a of batch is begin\n{instances}end;\n")
        )
        status, log = self._simulate(files, "batch")
        if status == TIMED_OUT:
            return dict.fromkeys(trials, Outcome("timed out"))
        messages: dict[Trial, list[str]] = {}
        for number, message in re.findall(r"note\): trial (\d+): (.*)", log):
            messages.setdefault(trials[int(number)], []).append(message)
        known = {}
        for trial, said in messages.items():
            mismatches = [message for message in said if "rows passed" not in message]
            known[trial] = _failure(mismatches) if mismatches else Outcome("passes")
        if stopper := re.search(r"in process \.batch\(a\)\.trial(\d+)", log):
            stopped = trials[int(stopper[1])]
            # A testbench that stops the good design can say nothing of a faulty one.
            for trial in [stopped] if stopped.change else [it for it in trials if it.testbench == stopped.testbench]:
                known.setdefault(trial, Outcome("stops", first_line(log, r"error|failure\)")))
        return known
