"""Clocks, resets and enables: straight from a pin, or through assignments, gates, registers and ports."""

from dataclasses import dataclass

from .statements import conditional, process
from .unit import Unit
from .values import BIT


@dataclass(frozen=True)
class Level:
    signal: str
    is_high: bool

    def __str__(self) -> str:
        return f"{self.signal} = '{int(self.is_high)}'"


def _passed_in(unit: Unit, stem: str, outer: str) -> str:
    name = next((name for name, signal in unit.controls.items() if signal == outer), None) or unit.library.fresh(stem)
    unit.controls[name] = outer
    return unit.port(name, "in", BIT)


def _assigned(unit: Unit, stem: str, text: str) -> str:
    name = unit.signal(stem, BIT, "'0'" if unit.chance(0.2) else None)
    unit.statements.append(f"{name} <= {text};")
    return name


def pin_clock(unit: Unit) -> str:
    if unit.parent:
        return _passed_in(unit, "ck", clock(unit.parent))
    return unit.port(unit.random.choice(unit.library.clocks), "in", BIT)


def clock(unit: Unit) -> str:
    source = pin_clock(unit)
    style = unit.random.choices(["pin", "copy", "inverse", "gated", "latched", "divided"], [30, 2, 1, 2, 1, 2])[0]
    if style == "pin":
        return source
    if style == "divided":
        half = unit.signal("half", BIT, BIT.literal(unit.random))
        unit.statements += process([source], conditional([(edge(unit, source), [f"{half} <= not {half};"])]))
        return half
    if style in ("copy", "inverse"):
        return _assigned(unit, "ck", source if style == "copy" else f"not {source}")
    gate = unit.expressions().bit(0)
    if style == "latched":
        held = unit.signal("held", BIT, "'0'")
        unit.statements.append(f"{held} <= {gate} when {source} = '0';")
        gate = held
    return _assigned(unit, "gated", f"{source} and {gate}")


def edge(unit: Unit, signal: str) -> str:
    rises = unit.chance(0.85)
    if unit.chance(0.25):
        return f"{signal}'event and {signal} = '{int(rises)}'"
    return f"{'rising' if rises else 'falling'}_edge({signal})"


def reset(unit: Unit) -> Level:
    if unit.parent:
        outer = reset(unit.parent)
        level = Level(_passed_in(unit, "clear", outer.signal), outer.is_high)
    else:
        known = [port.name for port in unit.ports if port.name in ("rst", "rst_n")]
        name = known[0] if known else unit.random.choice(["rst", "rst_n"])
        level = Level(unit.port(name, "in", BIT), name == "rst")
    style = unit.random.choices(["pin", "copy", "inverse", "joined", "registered"], [8, 2, 4, 2, 1])[0]
    if style == "copy":
        return Level(_assigned(unit, "clear", level.signal), level.is_high)
    if style == "inverse":
        return Level(_assigned(unit, "clear", f"not {level.signal}"), not level.is_high)
    if style == "joined":
        other = unit.expressions().bit(0)
        return Level(
            _assigned(unit, "clear", f"{level.signal} {'or' if level.is_high else 'and'} {other}"), level.is_high
        )
    if style == "registered":
        late, source = unit.signal("clear", BIT, "'1'" if unit.library.is_initialised else None), pin_clock(unit)
        branches = [(str(level), [f"{late} <= '1';"]), (f"rising_edge({source})", [f"{late} <= '0';"])]
        unit.statements += process([source, level.signal], conditional(branches))
        return Level(late, True)
    return level


def enable(unit: Unit) -> Level:
    text = unit.expressions().bit(unit.random.choice([0, 0, 1]))
    is_named = text.isidentifier() and unit.chance(0.6)
    return Level(text if is_named else _assigned(unit, "en", text), unit.chance(0.75))
