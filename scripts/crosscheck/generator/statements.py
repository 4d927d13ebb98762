"""Random sequential statements, as lines of text."""

from dataclasses import dataclass, replace

from .expressions import Expressions
from .values import BIT, Type, Value

Lines = list[str]


def indented(lines: Lines) -> Lines:
    return [f"  {line}" for line in lines]


def conditional(branches: list[tuple[str, Lines]], otherwise: Lines | None = None) -> Lines:
    lines: Lines = []
    for condition, body in branches:
        lines += [f"{'elsif' if lines else 'if'} {condition} then", *indented(body)]
    return lines + (["else", *indented(otherwise)] if otherwise else []) + ["end if;"]


def process(sensitivity: list[str], body: Lines, declarations: Lines | None = None) -> Lines:
    head = f"process ({', '.join(dict.fromkeys(sensitivity))})" if sensitivity else "process"
    return [head, *indented(declarations or []), "begin", *indented(body), "end process;"]


def selection(expressions: Expressions) -> tuple[str, list[str]] | None:
    """What a `case` may select on, and its choices."""
    random = expressions.random
    names = [value for value in expressions.values if value.text.isidentifier() and value.type.kind != "boolean"]
    if not names:
        return None
    value = random.choice(names)
    if value.type.kind == "integer":
        codes = [str(number) for number in range(value.type.low, value.type.high + 1)]
        if random.random() < 0.4:
            codes[:2] = [f"{codes[0]} to {codes[1]}"]
    elif value.type.is_vector:
        codes = [f'"{code:0{value.type.width}b}"' for code in range(2**value.type.width)]
    else:
        codes = ["'0'", "'1'"]
    choices = random.sample(codes, min(len(codes), random.randint(1, 4)))
    if len(choices) > 2:
        choices[:2] = [" | ".join(choices[:2])]
    return value.text, [*choices, "others"]


@dataclass(frozen=True)
class Target:
    value: Value
    #: `<=` or `:=`.
    operator: str

    def given(self, text: str, part: str = "") -> str:
        return f"{self.value.text}{part} {self.operator} {text};"


@dataclass(frozen=True)
class Statements:
    expressions: Expressions
    targets: list[Target]

    def whole(self, target: Target, depth: int = 2) -> str:
        return target.given(self.expressions.assigned(target.value.type, depth))

    def some(self, depth: int) -> Lines:
        return [line for _ in range(self.expressions.random.choice([1, 1, 1, 2])) for line in self.one(depth)]

    def one(self, depth: int) -> Lines:
        if depth <= 0:
            return self._assignment()
        form = self.expressions.random.choice([self._if, self._if, self._if, self._case, self._loop, None])
        return form(depth - 1) if form else self._assignment()

    def _assignment(self) -> Lines:
        expressions, random = self.expressions, self.expressions.random
        target = random.choice(self.targets)
        of, chance = target.value.type, random.random()
        if of.is_vector and chance < 0.2:
            return [target.given(expressions.bit(1), f"({expressions.index(of, 0)})")]
        if of.is_vector and chance < 0.35:
            low = random.randint(of.low, of.high - 1)
            return [target.given(expressions.of(replace(of, low=low, high=low + 1), 1), f"({of.span(low, low + 1)})")]
        if expressions.is_2008 and chance > 0.85:
            first, second = expressions.assigned(of, 1), expressions.assigned(of, 0)
            return [target.given(f"{first} when {expressions.condition(1)} else {second}")]
        return [self.whole(target, 1)]

    def _if(self, depth: int) -> Lines:
        random = self.expressions.random
        conditions = [self.expressions.condition(1) for _ in range(random.choice([1, 1, 2]))]
        if random.random() < 0.15:
            # A branch that never runs.
            conditions.append(f"{conditions[0]} and {self.expressions.condition(0)}")
        return conditional([(it, self.some(depth)) for it in conditions], random.choice([None, self.some(0)]))

    def _case(self, depth: int) -> Lines:
        selected = selection(self.expressions)
        if not selected:
            return self._if(depth)
        lines = []
        for choice in selected[1]:
            body = ["null;"] if self.expressions.random.random() < 0.2 else self.one(depth)
            lines += [f"when {choice} =>", *indented(body)]
        return [f"case {selected[0]} is", *indented(lines), "end case;"]

    def _loop(self, depth: int) -> Lines:
        random, counter = self.expressions.random, f"i{depth}"
        target = random.choice(self.targets)
        vector = target.value if target.value.type.is_vector else self.expressions.pick(lambda it: it.is_vector)
        if not vector:
            return self._if(depth)
        inner = self.expressions.reading(Value(counter, Type("integer", vector.type.low, vector.type.high)))
        if vector in self.expressions.values:
            inner = inner.reading(*[Value(f"{vector.text}({counter})", BIT)] * 3)
        if vector == target.value:
            body = [target.given(inner.bit(1), f"({counter})")]
        else:
            body = Statements(inner, [target]).one(depth)
        if random.random() < 0.5:
            body.insert(random.choice([0, len(body)]), f"{random.choice(['exit', 'next'])} when {inner.condition(0)};")
        span = random.choice([vector.type.span(vector.type.low, vector.type.high), f"{vector.text}'reverse_range"])
        return [f"for {counter} in {span} loop", *indented(body), "end loop;"]
