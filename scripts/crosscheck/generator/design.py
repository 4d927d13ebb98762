"""A whole design: a top, the entities below it, and their packages."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from . import logic, storage
from .statements import indented
from .unit import CONTEXT, Library, Unit
from .values import BIT, Type, Value, any_type, any_vector

#: The work of proofs grows much faster than a design does.
MOST_CHARACTERS = 2200

Block = Callable[[Unit], None]

LOGIC: dict[Block, float] = {
    logic.assignment: 5,
    logic.combinational: 4,
    logic.call: 1.5,
    logic.procedure: 1,
    logic.table: 1,
    logic.record: 1.5,
    logic.spread: 1,
    logic.bus: 2,
}
STORAGE: dict[Block, float] = {
    storage.register: 12,
    storage.set_and_clear: 1.5,
    storage.counter: 3,
    storage.machine: 3,
    storage.memory: 1.5,
    storage.latch: 3,
}


@dataclass(frozen=True)
class Generated:
    top: str
    #: As GHDL names it.
    standard: str
    #: Each file's name and text, in the order of analysis.
    files: dict[str, str]


def _fill(unit: Unit, blocks: int, depth: int) -> list[Value]:
    """Adds blocks, and an output for each result that nothing reads. Gives those outputs."""
    weights = LOGIC | (STORAGE if unit.library.clocks else {})
    if depth < 2:
        weights[lambda parent: _instance(parent, depth + 1)] = sum(weights.values()) / 7
    if not unit.parent:
        weights[logic.pin] = 2
        weights[logic.forwarded_clock] = 0.3 if unit.library.clocks else 0
        if unit.library.may_stop and unit.chance(0.7):
            logic.partial(unit)
    made_at: dict[Value, int] = {}
    while blocks > 0 or not unit.results:
        unit.random.choices(list(weights), list(weights.values()))[0](unit)
        made_at |= {result: len(unit.statements) for result in unit.results if result not in made_at}
        blocks -= 1
    outputs = []
    for result, line in made_at.items():
        is_read = re.search(rf"\b{re.escape(result.text)}\b", " ".join(unit.statements[line:]))
        if not is_read or unit.chance(0.3):
            outputs.append((Value(unit.port(unit.library.fresh("y"), "out", result.type), result.type), result))
    unit.statements += [f"{port.text} <= {result.text};" for port, result in outputs]
    return [port for port, _ in outputs]


def _inputs(unit: Unit, types: list[Type]) -> None:
    unit.inputs = [Value(unit.port(unit.library.fresh("a"), "in", of), of) for of in types]


def _actual(parent: Unit, of: Type) -> str:
    alike = [it.text for it in parent.inputs + parent.results if it.type == of and it.text.isidentifier()]
    if alike and parent.chance(0.7):
        return parent.random.choice(alike)
    if of == BIT and parent.chance(0.15):
        return BIT.literal(parent.random)
    name = parent.signal("s", of)
    parent.statements.append(f"{name} <= {parent.expressions().of(of, 1)};")
    return name


def _instance(parent: Unit, depth: int) -> None:
    library = parent.library
    child = Unit(library, library.fresh("part_of"), parent)
    _inputs(child, [BIT, library.random.choice([any_vector(library.random), any_type(library.random)])])
    formals = list(child.inputs)
    if child.chance(0.3):
        child.generics.append("amount : integer range 0 to 3 := 1")
        child.inputs.append(Value("amount", Type("integer", 0, 3)))
    outputs = _fill(child, library.random.choice([1, 1, 2]), depth)
    library.units += child.text()
    unit = f"entity work.{child.name}"
    if parent.chance(0.3):
        unit = child.name
        parent.declarations += [f"component {child.name} is", *indented(child.interface()), "end component;"]
    for _ in range(library.random.choice([1, 1, 1, 2])):
        actuals = child.controls | {formal.text: _actual(parent, formal.type) for formal in formals}
        results = [Value(parent.signal("s", output.type), output.type) for output in outputs]
        actuals |= {output.text: result.text for output, result in zip(outputs, results)}
        generics = f" generic map (amount => {library.random.randint(0, 3)})" if child.generics else ""
        ports = ", ".join(f"{formal} => {actual}" for formal, actual in actuals.items())
        parent.statements.append(f"{library.fresh('u')} : {unit}{generics} port map ({ports});")
        parent.results += results


def _package(library: Library) -> None:
    made, head, body = logic.function(library)
    library.units += [*CONTEXT, "", "package helpers is", f"  {head};", "end package;", ""]
    library.units += ["package body helpers is", *indented(body), "end package body;", ""]
    library.uses.append("use work.helpers.all;")
    library.functions.append(made)


def _design(name: str, random: Random) -> Generated:
    clocks = random.choices([[], ["clk"], ["clk_a", "clk_b"]], [2, 6, 2])[0]
    is_2008, may_stop, is_initialised = (random.random() < share for share in (0.15, 0.2, 0.55))
    library = Library(random, is_2008, may_stop, is_initialised, clocks)
    if random.random() < 0.12:
        _package(library)
    top = Unit(library, name)
    _inputs(
        top, [BIT, any_vector(random), *(random.choice([BIT, any_type(random)]) for _ in range(random.randint(1, 2)))]
    )
    _fill(top, random.choice([1, 2, 2, 3, 3]), 0)
    files = {}
    if library.types:
        files["port_types.vhd"] = [*CONTEXT, "", "package port_types is", *indented(library.types), "end package;", ""]
    files[f"{top.name}.vhd"] = library.units + top.text()
    return Generated(top.name, "08" if is_2008 else "93c", {file: "\n".join(lines) for file, lines in files.items()})


def generate(seed: int) -> Generated:
    random = Random(seed)
    most = MOST_CHARACTERS * (2 if random.random() < 0.1 else 1)
    while True:
        design = _design(f"design{seed}", random)
        if sum(map(len, design.files.values())) <= most:
            return design
