"""An entity and its architecture, while blocks are added to it."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random

from .expressions import Expressions, Function
from .statements import Lines, indented, process
from .values import Type, Value

CONTEXT = ["library ieee;", "use ieee.std_logic_1164.all;", "use ieee.numeric_std.all;"]


@dataclass
class Library:
    """What the units of one design share."""

    random: Random
    is_2008: bool
    may_stop: bool
    #: Whether every storage element has an initial value.
    is_initialised: bool
    clocks: list[str]
    #: The package of the types that ports have.
    types: Lines = field(default_factory=list)
    #: Finished packages and entities, each after those that it needs.
    units: Lines = field(default_factory=list)
    uses: Lines = field(default_factory=list)
    functions: list[Function] = field(default_factory=list)
    numbers: Iterator[int] = field(default_factory=lambda: itertools.count(1))

    def fresh(self, stem: str) -> str:
        return f"{stem}{next(self.numbers)}"


@dataclass(frozen=True)
class Port:
    name: str
    mode: str
    subtype: str


class Unit:
    def __init__(self, library: Library, name: str, parent: "Unit | None" = None) -> None:
        self.library, self.random, self.name, self.parent = library, library.random, name, parent
        self.generics: Lines = []
        self.ports: list[Port] = []
        self.declarations: Lines = []
        self.statements: Lines = []
        self.signals: list[str] = []
        self.inputs: list[Value] = []
        #: What the blocks so far have computed. Logic reads only these and the inputs, so it has no loop.
        self.results: list[Value] = []
        self.functions = list(library.functions)
        #: For each input that the parent feeds with a clock or a reset, its signal there.
        self.controls: dict[str, str] = {}

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def port(self, name: str, mode: str, subtype: Type | str) -> str:
        if name not in (port.name for port in self.ports):
            self.ports.append(Port(name, mode, str(subtype)))
            self.signals.append(name)
        return name

    def signal(self, stem: str, subtype: Type | str, first: str | None = None) -> str:
        name = self.library.fresh(stem)
        self.declarations.append(f"signal {name} : {subtype}{f' := {first}' if first else ''};")
        self.signals.append(name)
        return name

    def expressions(self, may_stop: bool = False) -> Expressions:
        values = self.inputs + self.results
        return Expressions(
            self.random, values, self.library.is_2008, self.functions, may_stop and self.library.may_stop
        )

    def named_in(self, lines: Lines) -> list[str]:
        words = set(re.findall(r"\w+", " ".join(lines)))
        return [signal for signal in self.signals if signal in words]

    def level_process(self, body: Lines, written: list[str], declarations: Lines | None = None) -> None:
        """Adds a process without a clock, sensitive to all that it reads."""
        read = [signal for signal in self.named_in(body) if signal not in written]
        # GHDL 2.0 crashes on a conditional assignment in a `process (all)`.
        may_say_all = read and self.library.is_2008 and not any(" else " in line for line in body)
        sensitivity = ["all"] if may_say_all and self.chance(0.7) else read
        self.statements += process(sensitivity or self.signals[:1], body, declarations)

    def interface(self) -> Lines:
        ports = [f"{port.name} : {port.mode} {port.subtype};" for port in self.ports]
        generics = [f"generic ({'; '.join(self.generics)});"] if self.generics else []
        return [*generics, "port (", *indented([*ports[:-1], ports[-1][:-1] + ");"])]

    def text(self) -> Lines:
        uses = self.library.uses + (["use work.port_types.all;"] if self.library.types else [])
        entity = [f"entity {self.name} is", *indented(self.interface()), "end entity;", ""]
        body = [*indented(self.declarations), "begin", *indented(self.statements), "end architecture;", ""]
        return [*CONTEXT, *uses, "", *entity, f"architecture rtl of {self.name} is", *body]
