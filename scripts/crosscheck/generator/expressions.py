"""Random expressions of a given type. Some are redundant on purpose, so that faults in them are untestable."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from random import Random

from .values import Type, Value, bits

Form = Callable[[], str]


@dataclass(frozen=True)
class Function:
    name: str
    parameters: list[Type]
    result: Type


@dataclass(frozen=True)
class Expressions:
    random: Random
    #: What may be read. Later values are preferred, which makes logic deep.
    values: list[Value]
    is_2008: bool
    functions: list[Function] = field(default_factory=list)
    #: Whether some operands may stop a simulator.
    may_stop: bool = False

    def reading(self, *more: Value) -> "Expressions":
        return replace(self, values=[*self.values, *more])

    def pick(self, fits: Callable[[Type], bool]) -> Value | None:
        values = [value for value in self.values if fits(value.type)]
        return self.random.choices(values, range(2, len(values) + 2))[0] if values else None

    def of(self, wanted: Type, depth: int = 2) -> str:
        if wanted.kind == "std_logic":
            return self.bit(depth)
        if wanted.kind == "boolean":
            return self.condition(depth)
        if wanted.kind == "integer":
            number = self.natural(wanted.high - wanted.low, depth)
            return f"({number} {'+' if wanted.low > 0 else '-'} {abs(wanted.low)})" if wanted.low else number
        vector = self.unsigned(wanted.width, depth)
        return vector if wanted.kind == "unsigned" else f"{wanted.kind}({vector})"

    def assigned(self, wanted: Type, depth: int = 2) -> str:
        """Like `of`, and also the forms that take their type from a target."""
        chance = self.random.random()
        if chance < 0.12:
            return wanted.literal(self.random)
        if chance < 0.27 and wanted.is_vector:
            indices = self.random.sample(range(wanted.low, wanted.high + 1), wanted.width)
            positional = [self.bit(0) for _ in indices]
            named = [f"{index} => {self.bit(0)}" for index in indices]
            forms = [positional, named, [named[0], f"others => {self.bit(0)}"]]
            return f"({', '.join(self.random.choice(forms))})"
        return self.of(wanted, depth)

    def _calls(self, fits: Callable[[Type], bool], depth: int) -> list[Form]:
        def call(function: Function) -> Form:
            return lambda: f"{function.name}({', '.join(self.of(it, depth) for it in function.parameters)})"

        return [call(function) for function in self.functions if fits(function.result)] * 4

    def _is_leaf(self, depth: int) -> bool:
        return depth <= 0 or self.random.random() < 0.25

    def bit(self, depth: int) -> str:
        choice, inner = self.random.choice, depth - 1
        if self._is_leaf(depth):
            value = self.pick(lambda it: it.kind == "std_logic" or it.is_vector)
            if value is None:
                return "std_logic'('1')"
            index = f"({self.random.randint(value.type.low, value.type.high)})" if value.type.is_vector else ""
            return value.text + index

        def gate() -> str:
            return f"({self.bit(inner)} {choice(['and', 'or', 'xor', 'nand', 'nor', 'xnor'])} {self.bit(inner)})"

        def redundant() -> str:
            a, b, c = self.bit(0), self.bit(0), self.bit(inner)
            consensus = f"(({a} and {b}) or (not {a} and {c}) or ({b} and {c}))"
            return choice([f"({a} or ({a} and {c}))", f"({a} and ({c} or {a}))", consensus])

        forms: list[Form] = [
            gate,
            gate,
            gate,
            redundant,
            lambda: f"(not {self.bit(inner)})",
            lambda: self._element(inner),
        ]
        if self.is_2008:
            forms.append(lambda: f"({choice(['and', 'or', 'xor'])} {self.unsigned(3, inner)})")
            forms.append(lambda: f"({self.unsigned(2, inner)} {choice(['?=', '?/=', '?<'])} {self.unsigned(2, 0)})")
        return choice(forms + self._calls(lambda it: it.kind == "std_logic", inner))()

    def _element(self, depth: int) -> str:
        vector = self.pick(lambda it: it.is_vector)
        return f"{vector.text}({self.index(vector.type, depth)})" if vector else self.bit(0)

    def index(self, vector: Type, depth: int) -> str:
        loose = self.pick(lambda it: it.kind == "unsigned") if self.may_stop and self.random.random() < 0.5 else None
        if loose:
            return f"to_integer({loose.text})" + (f" + {vector.low}" if vector.low else "")
        return self.of(Type("integer", vector.low, vector.high), depth)

    def condition(self, depth: int) -> str:
        choice, inner = self.random.choice, depth - 1
        relation = choice(["=", "/=", "<", "<=", ">", ">="])

        def level() -> str:
            return f"({self.bit(inner)} {choice(['=', '=', '=', '/='])} '{choice('011')}')"

        def named() -> str:
            value = self.pick(lambda it: it.kind != "std_logic")
            if value is None:
                return level()
            if value.type.kind == "boolean":
                return value.text
            if value.type.kind == "std_logic_vector":
                return f"({value.text} {choice(['=', '/='])} {bits(self.random, value.type.width)})"
            high = value.type.high if value.type.kind == "integer" else 2 ** (value.type.width - 1)
            return f"({value.text} {relation} {self.random.randint(0, high)})"

        def vectors() -> str:
            cast = choice(["", "", "signed"])
            left, right = (self.unsigned(self.random.randint(2, 3), inner) for _ in range(2))
            return f"({cast}({left}) {relation} {cast}({right}))" if cast else f"({left} {relation} {right})"

        def joined() -> str:
            return f"({self.condition(inner)} {choice(['and', 'or', 'and', 'or', 'xor'])} {self.condition(inner)})"

        def guarded() -> str:
            """The left operand keeps the right one from stopping a simulator."""
            vector, number = self.pick(lambda it: it.is_vector), self.pick(lambda it: it.kind == "unsigned")
            if not vector or not number:
                return level()
            at = f"to_integer({number.text})"
            inside = f"({at} < {vector.type.width} and {vector.text}({at} + {vector.type.low}) = '1')"
            return choice([inside, f"({at} = 0 or 7 / {at} > 2)"])

        if self._is_leaf(depth):
            return choice([level, named])()
        forms: list[Form] = [
            level,
            named,
            vectors,
            vectors,
            joined,
            joined,
            guarded,
            lambda: f"(not {self.condition(inner)})",
        ]
        return choice(forms + self._calls(lambda it: it.kind == "boolean", inner))()

    def _named_unsigned(self, width: int) -> str:
        value = self.pick(lambda it: it.is_vector or it.kind == "integer" and it.low >= 0)
        if value is None or self.random.random() < 0.1:
            if width == 1:
                return f"unsigned'(0 => {self.bit(0)})"
            return f"unsigned'({' & '.join(self.bit(0) for _ in range(width))})"
        text, found = value.text, value.type
        if found.kind == "integer":
            return f"to_unsigned({text}, {width})"
        if found.width > width:
            low = self.random.randint(found.low, found.high - width + 1)
            text += f"({found.span(low, low + width - 1)})"
        if found.width < width and found.kind == "signed":
            return f"unsigned(resize({text}, {width}))"
        text = text if found.kind == "unsigned" else f"unsigned({text})"
        return f"resize({text}, {width})" if found.width < width else text

    def unsigned(self, width: int, depth: int) -> str:
        if self._is_leaf(depth):
            return self._named_unsigned(width)
        choice, inner = self.random.choice, depth - 1

        def operand() -> str:
            return self.unsigned(width, inner)

        def divided() -> str:
            divisor = self.unsigned(width, 0)
            if not self.may_stop:
                divisor = f"({divisor} or to_unsigned({choice([1, 2 ** (width - 1)])}, {width}))"
            operator = choice(["/", "mod", "rem"])
            if self.random.random() < 0.3:
                return f"unsigned(signed({operand()}) {operator} signed({divisor}))"
            return f"({operand()} {operator} {divisor})"

        def shifted() -> str:
            name = choice(["shift_left", "shift_right", "rotate_left", "rotate_right"])
            arithmetic = f"unsigned(shift_right(signed({operand()}), {self.natural(3, 0)}))"
            operator = f"({operand()} {choice(['sll', 'srl', 'rol', 'ror'])} {self.random.randint(-1, 2)})"
            return choice([f"{name}({operand()}, {self.natural(3, 0)})", arithmetic, operator])

        forms: list[Form] = [
            lambda: f"({operand()} {choice('+-')} {operand()})",
            lambda: f"({operand()} {choice('+-')} {self.random.randrange(1, 2**width)})",
            lambda: f"({operand()} {choice(['and', 'or', 'xor'])} {operand()})",
            lambda: f"({operand()} {choice(['and', 'or'])} {bits(self.random, width)})",
            lambda: f"(not {operand()})",
            lambda: f"resize({self.unsigned(2, inner)} * {self.unsigned(2, 0)}, {width})",
            lambda: f"unsigned({choice(['-', 'abs '])}signed({operand()}))",
            lambda: f"unsigned(resize(signed({self.unsigned(self.random.randint(2, 4), inner)}), {width}))",
            lambda: f"to_unsigned({self.natural(2**width - 1, inner)}, {width})",
            divided,
            shifted,
        ]
        if width > 1:
            forms.append(lambda: f"unsigned'({self.unsigned(width - 1, inner)} & {self.bit(inner)})")
        if self.is_2008:
            forms.append(lambda: f"{choice(['minimum', 'maximum'])}({operand()}, {operand()})")
        return choice(forms + self._calls(lambda it: it.kind == "unsigned" and it.width == width, inner))()

    def natural(self, high: int, depth: int) -> str:
        """A number from 0 to `high`, which is at least 1."""
        choice, inner = self.random.choice, depth - 1
        if self._is_leaf(depth):
            value = self.pick(lambda it: it.kind == "integer")
            if value and self.random.random() < 0.6:
                fits = value.type.low >= 0 and value.type.high <= high
                return value.text if fits else f"({value.text} mod {high + 1})"
            return f"to_integer({self.unsigned((high + 1).bit_length() - 1, 0)})"

        def operand() -> str:
            return self.natural(high, inner)

        forms: list[Form] = [
            lambda: f"(({operand()} {choice('+-*')} {self.natural(3, inner)}) mod {high + 1})",
            lambda: f"({operand()} / {choice(['2', '3', f'({self.natural(3, 0)} + 1)'])})",
            lambda: f"(abs ({operand()} - {operand()}))",
            lambda: f"boolean'pos({self.condition(inner)})",
        ]
        if self.may_stop:
            forms.append(lambda: f"({operand()} {choice('+-')} {self.natural(1, 0)})")
            forms.append(lambda: f"({operand()} {choice(['/', 'rem'])} {self.natural(3, 0)})")
        return choice(forms)()
