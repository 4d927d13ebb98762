"""Blocks that remember: registers, counters, state machines, memories and latches."""

from . import controls
from .statements import Lines, Statements, Target, conditional, indented, process
from .unit import Unit
from .values import BIT, BOOLEAN, Type, Value, any_type, any_vector


def _first(unit: Unit, literal: str, has_reset: bool) -> str | None:
    return literal if unit.library.is_initialised or unit.chance(0.3 if has_reset else 0.85) else None


def _clocked(unit: Unit, body: Lines, cleared: Lines | None, declarations: Lines | None = None) -> None:
    """Adds a process that runs `body` at an edge, and `cleared` under a reset."""
    clock = controls.clock(unit)
    edge, sensitivity = controls.edge(unit, clock), [clock]
    enabling = unit.random.choices(["none", "inside", "beside", "outside"], [6, 3, 1, 2])[0]
    enable = controls.enable(unit) if enabling != "none" else None
    reset = controls.reset(unit) if cleared else None
    is_asynchronous = unit.chance(0.6)
    if enabling == "inside":
        body = conditional([(str(enable), body)])
    if enabling == "beside":
        edge += f" and {enable}"
    if reset and cleared and not is_asynchronous:
        body = (
            conditional([(str(reset), cleared)], body)
            if unit.chance(0.7)
            else body + conditional([(str(reset), cleared)])
        )
    branches = [(edge, body)]
    if enable and enabling == "outside":
        branches = [(str(enable), conditional(branches))]
        sensitivity.append(enable.signal)
    if reset and cleared and is_asynchronous:
        first = [(str(reset), cleared)]
        lines = conditional(first + branches) if unit.chance(0.85) else conditional(branches) + conditional(first)
        unit.statements += process([*sensitivity, reset.signal], lines, declarations)
    elif enabling != "outside" and unit.chance(0.12):
        unit.statements += process([], [f"wait until {edge};", *body], declarations)
    else:
        unit.statements += process(sensitivity, conditional(branches), declarations)


def register(unit: Unit) -> None:
    random, has_reset = unit.random, unit.chance(0.7)
    types = [any_type(random) for _ in range(random.choice([1, 1, 2]))]
    values = [Value(unit.signal("r", it, _first(unit, it.literal(random), has_reset)), it) for it in types]
    targets = [Target(value, "<=") for value in values]
    expressions = unit.expressions(may_stop=True)
    if has_reset or unit.library.is_initialised:
        expressions = expressions.reading(*values)
    declarations, body = [], []
    if unit.chance(0.25):
        of = any_type(random)
        variable = Target(Value(unit.library.fresh("v"), of), ":=")
        declarations = [f"variable {variable.value.text} : {of} := {of.literal(random)};"]
        # Assigned first it is a wire, and otherwise a register.
        body = [Statements(expressions, []).whole(variable)] if unit.chance(0.6) else []
        expressions, targets = expressions.reading(variable.value), [*targets, variable]
    statements = Statements(expressions, targets)
    body += [statements.whole(target) for target in targets[: len(values)] if len(targets) > 1 or unit.chance(0.5)]
    if not body or unit.chance(0.6):
        body += statements.one(random.choice([1, 1, 2]))
    cleared = [f"{value.text} <= {value.type.literal(random)};" for value in values]
    if len(cleared) > 1 and unit.chance(0.2):
        cleared.pop()
    _clocked(unit, body, cleared if has_reset else None, declarations)
    unit.results += values


def set_and_clear(unit: Unit) -> None:
    """A flip-flop with two asynchronous controls, of which the second may load a value."""
    clock, clear, load = controls.clock(unit), controls.reset(unit), controls.enable(unit)
    name, expressions = unit.signal("r", BIT, _first(unit, "'0'", True)), unit.expressions()
    loaded = unit.random.choice(["'1'", "'1'", expressions.bit(0)])
    branches = [(str(clear), "'0'"), (str(load), loaded), (controls.edge(unit, clock), expressions.bit(1))]
    if unit.chance(0.3):
        unit.statements.append(f"{name} <= {' else '.join(f'{value} when {test}' for test, value in branches)};")
    else:
        body = conditional([(test, [f"{name} <= {value};"]) for test, value in branches])
        unit.statements += process([clock, clear.signal, load.signal, *unit.named_in([loaded])], body)
    unit.results.append(Value(name, BIT))


def counter(unit: Unit) -> None:
    of = Type("integer", unit.random.choice([0, 0, 1, -2]), unit.random.randint(2, 9))
    name = unit.signal("n", of, _first(unit, str(of.low), True))
    last = unit.random.choice([of.high, of.high, of.high - 1])
    step = [f"{name} <= {name} + 1;"]
    test = f"{name} {unit.random.choice(['=', '>='])} {last}"
    if unit.library.may_stop and unit.chance(0.5):
        # It overflows unless the rows clear it in time.
        test = unit.expressions().condition(0)
    body = conditional([(test, [f"{name} <= {unit.random.choice([of.low, of.low, last])};"])], step)
    _clocked(unit, body, [f"{name} <= {of.low};"] if unit.chance(0.7) else None)
    unit.results.append(Value(name, of))


def machine(unit: Unit) -> None:
    random, library = unit.random, unit.library
    kind, states = library.fresh("states"), [library.fresh("st") for _ in range(random.randint(2, 5))]
    is_port = not unit.parent and unit.chance(0.2)
    (library.types if is_port else unit.declarations).append(f"type {kind} is ({', '.join(states)});")
    state = unit.signal("state", kind, _first(unit, random.choice(states), True))
    following = unit.signal("following", kind) if unit.chance(0.5) else state
    arms = []
    for index, present in enumerate(states):
        arcs = [(unit.expressions().condition(0), [f"{following} <= {states[(index + 1) % len(states)]};"])]
        otherwise = [f"{following} <= {random.choice(states)};"] if unit.chance(0.4) else None
        is_last = present == states[-1] and unit.chance(0.4)
        arms += [f"when {'others' if is_last else present} =>", *indented(conditional(arcs, otherwise))]
    body = [f"case {state} is", *indented(arms), "end case;"]
    if following != state:
        unit.level_process([f"{following} <= {state};", *body], [following])
        body = [f"{state} <= {following};"]
    _clocked(unit, body, [f"{state} <= {states[0]};"] if unit.chance(0.8) else None)
    if is_port:
        unit.statements.append(f"{unit.port(library.fresh('y'), 'out', kind)} <= {state};")
    tested = Value(f"({state} {random.choice(['=', '/=', '>='])} {random.choice(states)})", BOOLEAN)
    unit.results.append(random.choice([tested, Value(f"{kind}'pos({state})", Type("integer", 0, len(states) - 1))]))


def memory(unit: Unit) -> None:
    word, kind = any_vector(unit.random), unit.library.fresh("words")
    addresses = Type("unsigned", 0, unit.random.randint(1, 3))
    unit.declarations.append(f"type {kind} is array (0 to {addresses.high}) of {word};")
    empty, has_reset = f"(others => {word.literal(unit.random)})", unit.chance(0.3)
    name, writing = unit.signal("ram", kind, _first(unit, empty, has_reset)), unit.expressions(may_stop=True)
    body = [f"{name}({writing.index(addresses, 1)}) <= {writing.of(word, 1)};"]
    if unit.chance(0.3):
        body = [f"{name} <= {name}(1 to {addresses.high}) & {writing.of(word, 1)};"]
    _clocked(unit, body, [f"{name} <= {empty};"] if has_reset else None)
    read = unit.signal("s", word)
    unit.statements.append(f"{read} <= {name}({unit.expressions().index(addresses, 1)});")
    unit.results.append(Value(read, word))


def latch(unit: Unit) -> None:
    of = unit.random.choice([BIT, any_vector(unit.random)])
    has_reset = unit.chance(0.3)
    gate = controls.Level(controls.pin_clock(unit), unit.chance(0.5)) if unit.chance(0.15) else controls.enable(unit)
    branches = [(str(controls.reset(unit)), of.literal(unit.random))] if has_reset else []
    branches.append((str(gate), unit.expressions().of(of, unit.random.choice([0, 0, 1]))))
    name = unit.signal("l", of, _first(unit, of.literal(unit.random), True))
    if unit.chance(0.4):
        unit.statements.append(f"{name} <= {' else '.join(f'{value} when {test}' for test, value in branches)};")
    else:
        unit.level_process(conditional([(test, [f"{name} <= {value};"]) for test, value in branches]), [name])
    unit.results.append(Value(name, of))
