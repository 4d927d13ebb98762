"""The typed names that generated expressions read and statements write."""

from dataclasses import dataclass
from random import Random
from typing import Literal

Kind = Literal["std_logic", "boolean", "unsigned", "signed", "std_logic_vector", "integer"]
VECTORS: tuple[Kind, ...] = ("unsigned", "signed", "std_logic_vector")


@dataclass(frozen=True)
class Type:
    kind: Kind
    #: The bounds of an integer, or of a vector's index.
    low: int = 0
    high: int = 0
    ascending: bool = False

    @property
    def is_vector(self) -> bool:
        return self.kind in VECTORS

    @property
    def width(self) -> int:
        return self.high - self.low + 1

    def span(self, low: int, high: int) -> str:
        return f"{low} to {high}" if self.ascending else f"{high} downto {low}"

    def __str__(self) -> str:
        if self.kind == "integer":
            return f"integer range {self.low} to {self.high}"
        return f"{self.kind}({self.span(self.low, self.high)})" if self.is_vector else self.kind

    def literal(self, random: Random) -> str:
        if self.kind == "integer":
            return str(random.randint(self.low, self.high))
        if self.kind == "boolean":
            return random.choice(["false", "true"])
        if not self.is_vector:
            return random.choice(["'0'", "'1'"])
        return random.choice(["(others => '0')", "(others => '1')", bits(random, self.width), bits(random, self.width)])


BIT = Type("std_logic")
BOOLEAN = Type("boolean")


@dataclass(frozen=True)
class Value:
    text: str
    type: Type


def bits(random: Random, width: int) -> str:
    return f'"{random.getrandbits(width):0{width}b}"'


def unsigned(width: int) -> Type:
    return Type("unsigned", 0, width - 1)


def any_vector(random: Random) -> Type:
    low = random.choice([0, 0, 0, 0, 1, 4])
    kind = random.choice([*VECTORS, "unsigned"])
    return Type(kind, low, low + random.choice([1, 1, 2, 2, 3]), random.random() < 0.2)


def any_type(random: Random) -> Type:
    integer = Type("integer", random.choice([0, 0, 0, 1, -2]), random.randint(2, 7))
    return random.choices([BIT, any_vector(random), integer, BOOLEAN], [9, 8, 2, 1])[0]
