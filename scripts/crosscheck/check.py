"""The cross-check of one design."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import TypeVar

from . import rows
from .designs import Design
from .faultlab import EXPLAINING, STOPPING, Failure, FaultLab, Verdict
from .ghdl import Change, Ghdl, Outcome, Trial, drives_design
from .results import Result

Item = TypeVar("Item")

MODELS = ("stuck-at", "rtl-bit", "mutation")
ASSIGNS_LITERAL = re.compile(
    r"""[<:]=\s*('.'|x?"\w*"|\(others\s*=>\s*'.'\)|-?\d+|true|false|st\d+)\s*;""", re.IGNORECASE
)


@dataclass(frozen=True)
class Settings:
    faultlab: Path
    #: For each command, and for each sample as a whole.
    seconds: float
    effort: str
    seed: int
    #: Rows that GHDL runs, and rows that `grade` does.
    rows: int
    graded_rows: int
    #: Faults to draw: for each RTL model to inject, and for each design to decide singly.
    detected: int
    untestable: int
    single: int
    #: How many RTL models are run without scan, and injected.
    rtl_models: int
    #: How many fault models are also run under full scan.
    scan_models: int
    #: The largest design that gets a stuck-at run without scan, the slowest of all.
    most_gates: int
    #: Whether FaultLab must accept the design.
    is_strict: bool


@dataclass(frozen=True)
class Test:
    """Rows as a testbench, and the verdicts that go with them."""

    name: str
    testbench: str
    warnings: list[str]
    verdicts: dict[str, Verdict]
    model: str = ""
    scan: str = "none"

    @property
    def options(self) -> list[str]:
        return ["--model", self.model, "--scan", self.scan]

    @property
    def table(self) -> str:
        return f"{self.model}-{self.scan}.pat" if self.model else "attack.pat"

    def having(self, verdict: str) -> list[Verdict]:
        return [it for it in self.verdicts.values() if it.verdict == verdict]


@dataclass(frozen=True)
class Injection:
    verdict: Verdict
    change: Change
    tests: list[Test]


class Check:
    def __init__(self, design: Design, settings: Settings, work: Path) -> None:
        self.design, self.settings, self.work = design, settings, work
        self.result = Result(design.label)
        self.random = Random(f"{settings.seed} {design.top}")
        self.faultlab = FaultLab(settings.faultlab, design, work, settings.seconds)
        choices = [Ghdl(design.top, standard, design.files, work, settings.seconds) for standard in design.standards]
        self.ghdl = next((ghdl for ghdl in choices[:-1] if not ghdl.complaint()), choices[-1])

    def run(self) -> Result:
        if not self.settings.is_strict and (complaint := self.ghdl.complaint()):
            self.result.count("Designs", "invalid in GHDL")
            self.result.remarks.append(f"GHDL refuses it: {complaint}")
            return self.result
        outcome = "not simulated"
        with self._step():
            self._check()
            outcome = "checked as simulated" if "--as-simulated" in self.faultlab.options else "checked"
        self.result.count("Designs", outcome)
        mismatches = sorted(it for it in self.faultlab.warnings if it.startswith("warning[switch-mismatch]"))
        if whole := [it for it in mismatches if "left undecided" not in it]:
            self.result.contradict("switch-mismatch", whole[0])
        elif mismatches:
            self.result.count("Designs with RTL faults that were left out", "warned")
        return self.result

    @contextmanager
    def _step(self) -> Iterator[None]:
        """Records a command that gives no answer, and goes on after the block."""
        try:
            yield
        except Failure as failure:
            self.result.count("Commands without an answer", failure.kind)
            is_stated_limit = "error[cannot-inject]" in failure.said or not self.settings.is_strict
            if failure.kind == "crashed" or failure.kind == "refused" and not is_stated_limit:
                self.result.contradict(failure.kind, str(failure))
            else:
                self.result.remarks.append(f"{failure.kind}: {failure}")

    def _check(self) -> None:
        gates, flip_flops = self._open()
        simulation = self._simulation("sim --random", "--random", max(self.settings.rows // 3, 1), "-o", "random.pat")
        rtl = list(MODELS[1:])
        if self.settings.rtl_models < len(rtl):
            rtl = self._draw(rtl, self.settings.rtl_models)
        runs = [(model, "none") for model in (["stuck-at"] if gates <= self.settings.most_gates else []) + rtl]
        runs += [(model, "full") for model in self._draw(list(MODELS), self.settings.scan_models)]
        tests = []
        for model, scan in runs:
            with self._step():
                tests.append(self._generate(model, scan))
        attack = self._attack(tests, flip_flops > 0)
        self._grade(tests)
        self._decide_singly(tests)
        injections = [it for model in rtl for it in self._injections(model, tests, attack)]
        good = [simulation, attack, *tests]
        trials = [Trial(test.testbench) for test in good]
        trials += [Trial(test.testbench, it.change) for it in injections for test in it.tests]
        outcomes = self.ghdl.outcomes(trials)
        for test in good:
            self._judge_testbench(test, outcomes[Trial(test.testbench)])
        for injection in injections:
            sound = [test for test in injection.tests if outcomes[Trial(test.testbench)].result == "passes"]
            self._judge_injection(
                injection, [(test, outcomes[Trial(test.testbench, injection.change)]) for test in sound]
            )

    def _open(self) -> tuple[int, int]:
        """Settles how the design is read, and counts its gates and flip-flops."""
        try:
            answer = self.faultlab.ask("check")
        except Failure as failure:
            missing = set(re.findall(r"--generic (\w+)=VALUE", failure.said))
            if not missing:
                raise
            self.faultlab.options += [f"--generic={name}=4" for name in sorted(missing)]
            answer = self.faultlab.ask("check")
        if any("--as-simulated" in warning for warning in answer["warnings"]):
            self.faultlab.options.append("--as-simulated")
            answer = self.faultlab.ask("check")
        self.faultlab.options += ["--seed", str(self.settings.seed)]
        return answer["gates"], len(answer["flip_flops"])

    def _draw(self, items: list[Item], most: int) -> list[Item]:
        return self.random.sample(items, min(most, len(items)))

    def _in_time(self, sample: list[Item]) -> Iterator[Item]:
        deadline = time.monotonic() + self.settings.seconds
        for done, item in enumerate(sample):
            if time.monotonic() > deadline:
                self.result.remarks.append(f"time was up after {done} faults of a sample of {len(sample)}")
                return
            yield item

    def _read(self, name: str) -> str:
        return (self.work / name).read_bytes().decode("latin-1")

    def _simulation(self, name: str, *arguments: object) -> Test:
        answer = self.faultlab.ask("sim", *arguments, "--testbench", "sim_tb.vhd")
        return Test(name, self._read("sim_tb.vhd"), answer["warnings"], {})

    def _generate(self, model: str, scan: str) -> Test:
        stem, options = f"{model}-{scan}", ["--model", model, "--scan", scan]
        files = ["-o", f"{stem}.pat", "--testbench", f"{stem}_tb.vhd"]
        verdicts, warnings = self.faultlab.verdicts("atpg", *options, *self._effort(), *files)
        self.result.count("Whole runs", f"{model} {'with' if scan == 'full' else 'without'} scan")
        for verdict in verdicts.values():
            self.result.count("Verdicts of whole runs", verdict.verdict.replace("potentially-detected", "undecided"))
        return Test(f"atpg {' '.join(options)}", self._read(f"{stem}_tb.vhd"), warnings, verdicts, model, scan)

    def _effort(self) -> list[str]:
        return ["--effort", self.settings.effort, "--threads", "1"]

    def _attack(self, tests: list[Test], has_storage: bool) -> Test:
        """Writes legal rows to `long.pat`, and gives the first of them as a testbench."""
        sample, length = rows.Table.read(self._read("random.pat")), max(self.settings.graded_rows, self.settings.rows)
        if not sample.header or not sample.rows:
            # The clock is the only input, or no row is legal.
            self.faultlab.ask("sim", "--random", length, "-o", "long.pat")
            return self._simulation("sim of long rows", "--random", self.settings.rows, "-o", "attack.pat")
        # The test of the gates reaches states that random rows do not.
        directed = [
            rows.Table.read(self._read(it.table)).rows for it in tests if (it.model, it.scan) == ("stuck-at", "none")
        ]
        start = (directed[0] if directed and directed[0] else sample.rows)[: self.settings.rows // 2]
        every = None if has_storage else rows.exhaustive(sample, self.random)
        table = every or rows.leaning(sample, start, length, self.random)
        (self.work / "long.pat").write_bytes(table.text().encode("latin-1"))
        if STOPPING.search(str(self.faultlab.ask("sim", "--patterns", "long.pat")["warnings"])):
            self.faultlab.ask("sim", "--random", length, "-o", "long.pat")
            every, table = None, rows.Table.read(self._read("long.pat"))
        first = every or rows.Table(table.header, table.rows[: self.settings.rows])
        (self.work / "attack.pat").write_bytes(first.text().encode("latin-1"))
        return self._simulation("sim of long rows", "--patterns", "attack.pat")

    def _confront(self, test: Test, other: dict[str, Verdict], source: str) -> None:
        for fault in test.having("untestable"):
            if fault.fault in other and other[fault.fault].verdict == "detected":
                self.result.contradict("untestable but detected", f"`{fault.fault}` of {test.name}, by {source}")

    def _grade(self, tests: list[Test]) -> None:
        """No other rows may detect an untestable fault, and a test must detect what it claims."""
        for model in MODELS:
            # What cannot be tested with scan cannot be tested without it.
            claims = [test for test in tests if test.model == model and test.having("untestable")]
            if not claims:
                continue
            with self._step():
                graded, _ = self.faultlab.verdicts(
                    "grade", "--model", model, "--scan", "none", "--patterns", "long.pat"
                )
                for test in claims:
                    self.result.count("Untestable, against other rows", "graded", len(test.having("untestable")))
                    self._confront(test, graded, "grade of long rows")
                    for other in tests:
                        if (other.model, other.scan) == (model, "none"):
                            self._confront(test, other.verdicts, other.name)
                    if test.scan == "full":
                        loaded, _ = self.faultlab.verdicts(
                            "grade", *test.options, "--random", self.settings.graded_rows
                        )
                        self._confront(test, loaded, "grade --random")
        claims = [test for test in tests if test.having("detected")]
        for test in self._draw(claims, 1):
            with self._step():
                graded, _ = self.faultlab.verdicts("grade", *test.options, "--patterns", test.table)
                self.result.count("Detected, against their own test", "graded", len(test.having("detected")))
                for fault in test.having("detected"):
                    if graded[fault.fault].verdict != "detected":
                        self.result.contradict("missed by its own test", f"`{fault.fault}` of {test.name}")

    def _doubtful(self, verdicts: list[Verdict], most: int) -> list[Verdict]:
        """Draws faults from many lines, and last those where a stuck bit may just repeat a literal's."""
        lines = {str(file): text.splitlines() for file, text in self.ghdl.texts.items()}
        drawn: dict[tuple[str | None, int | None], int] = {}

        def rank(verdict: Verdict) -> int:
            place = (verdict.file, verdict.line)
            drawn[place] = drawn.get(place, 0) + 1
            text = "".join(lines.get(verdict.file or "", [])[(verdict.line or 1) - 1 :][:1])
            return drawn[place] + (3 if verdict.fault[-2] == "/" and ASSIGNS_LITERAL.search(text) else 0)

        return sorted(self.random.sample(verdicts, len(verdicts)), key=rank)[:most]

    def _decide_singly(self, tests: list[Test]) -> None:
        """`--fault` builds a netlist with one switch, and proves in its own way."""
        most = self.settings.single
        claims = [(test, it) for test in tests for it in self._doubtful(test.having("untestable"), most)]
        claims = self._draw(claims, most)
        detected = [(test, it) for test in tests for it in test.having("detected")]
        for test, fault in self._in_time(claims + self._draw(detected, (most + 2) // 3)):
            with self._step():
                verdict = self.faultlab.ask("atpg", *test.options, *self._effort(), "--fault", fault.fault)["verdict"]
                self.result.count(f"{fault.verdict.capitalize()}, with --fault", verdict)
                if {verdict, fault.verdict} == {"detected", "untestable"}:
                    self.result.contradict("--fault disagrees", f"`{fault.fault}` is {fault.verdict} in {test.name}")

    def _injections(self, model: str, tests: list[Test], attack: Test) -> list[Injection]:
        own = [test for test in tests if test.model == model and drives_design(test.testbench)]
        untestable = {it.fault: it for test in tests if test.model == model for it in test.having("untestable")}
        claims = [
            (it, [attack, *own[:1]]) for it in self._doubtful(list(untestable.values()), self.settings.untestable)
        ]
        detected = [(it, [test]) for test in own for it in test.having("detected")]
        if not own:
            # Generating took too long, so the verdicts of `grade` are checked.
            with self._step():
                graded, _ = self.faultlab.verdicts(
                    "grade", "--model", model, "--scan", "none", "--patterns", "attack.pat"
                )
                detected = [(it, [attack]) for it in graded.values() if it.verdict == "detected"]
        injections = []
        for verdict, used in self._in_time(claims + self._draw(detected, self.settings.detected)):
            with self._step():
                file = Path(self.faultlab.ask("inject", "--fault", verdict.fault, "-o", "injected.vhd")["file"])
                injections.append(Injection(verdict, Change(file, self._read("injected.vhd")), used))
        return injections

    def _judge_testbench(self, test: Test, outcome: Outcome) -> None:
        excuses = {"fails": EXPLAINING, "stops": STOPPING}.get(outcome.result)
        cause = excuses.search("\n".join(test.warnings)) if excuses and drives_design(test.testbench) else None
        self.result.count("Testbenches on the good design", f"{outcome.result}{' after a warning' if cause else ''}")
        detail = f"{test.name}: {outcome.detail}"
        if cause or outcome.result == "timed out":
            self.result.remarks.append(
                f"testbench {outcome.result}{f', as warned ({cause[0]})' if cause else ''}: {detail}"
            )
        elif outcome.result != "passes":
            self.result.contradict(f"testbench {outcome.result}", detail)

    def _depends_on_start(self, fault: Verdict, test: Test) -> bool:
        """Whether the proof is for one power-up state, and FaultLab agrees that these rows leave an output unknown."""
        model = "rtl-bit" if fault.fault[-2] == "/" else "mutation"
        options = ["--model", model, "--scan", "none"]
        with self._step():
            answer = self.faultlab.ask("atpg", *options, *self._effort(), "--fault", fault.fault)
            if "initial state is not fully known" in str(answer["remarks"]):
                graded, _ = self.faultlab.verdicts("grade", *options, "--patterns", test.table)
                return graded[fault.fault].verdict == "potentially-detected"
        return False

    def _judge_injection(self, injection: Injection, outcomes: list[tuple[Test, Outcome]]) -> None:
        verdict = injection.verdict.verdict
        subject = f"{verdict.capitalize()}, injected in GHDL"
        if not outcomes:
            return self.result.count(subject, "without a sound testbench")
        order = ["is invalid", "fails", "stops", "timed out", "passes"]
        test, outcome = min(outcomes, key=lambda it: (order.index(it[1].result), not it[1].is_opposite))
        if outcome.result not in ("is invalid", "passes" if verdict == "detected" else "fails"):
            return self.result.count(subject, outcome.result)
        detail = f"`{injection.verdict.fault}` under {test.name}: {outcome.detail}"
        if outcome.result != "is invalid" and (cause := EXPLAINING.search("\n".join(test.warnings))):
            self.result.remarks.append(f"{verdict} but {outcome.result}, as warned ({cause[0]}): {detail}")
            return self.result.count(subject, f"{outcome.result} after a warning")
        if verdict == "untestable" and outcome.result == "fails" and self._depends_on_start(injection.verdict, test):
            return self.result.count(subject, "fails from an unknown start")
        self.result.count(subject, outcome.result)
        is_unknown = outcome.result == "fails" and not outcome.is_opposite
        self.result.contradict(f"{verdict} but {'unknown' if is_unknown else outcome.result}", detail)
