"""Rows that try hard to show a fault: every input value, or long stretches in which inputs lean one way."""

import itertools
from dataclasses import dataclass
from random import Random

MOST_EXHAUSTED_INPUTS = 9
STRETCH = 12


@dataclass(frozen=True)
class Table:
    """The input side of a pattern table."""

    header: str
    #: Each with its blanks.
    rows: list[str]

    @staticmethod
    def read(text: str) -> "Table":
        header, *rows = (" ".join(line.partition("|")[0].split()) for line in text.splitlines() if line[:1] not in "#")
        return Table(header, rows)

    def text(self) -> str:
        return "\n".join([self.header, *self.rows, ""])


def exhaustive(sample: Table, random: Random) -> Table | None:
    """Every row with the columns of `sample`, unless they are too many."""
    choices = [" " if symbol == " " else "01" for symbol in sample.rows[0]]
    if choices.count("01") > MOST_EXHAUSTED_INPUTS:
        return None
    rows = ["".join(row) for row in itertools.product(*choices)]
    random.shuffle(rows)
    return Table(sample.header, rows)


def leaning(sample: Table, start: list[str], length: int, random: Random) -> Table:
    """`start`, and then stretches with weights of their own. A bit that `sample` seldom changes is taken for a reset."""
    shares = [column.count("1") / len(column) if " " not in column else None for column in zip(*sample.rows)]
    rows = start[:length]
    while len(rows) < length:
        count, columns = random.randint(STRETCH // 3, 2 * STRETCH), []
        for share in shares:
            if share is None:
                columns.append([" "] * count)
                continue
            is_reset = abs(share - 0.5) > 0.3 and random.random() < 0.85
            weight = random.choice([share, round(share)] if is_reset else [0, 0.15, 0.5, 0.5, 0.5, 0.85, 1])
            columns.append(random.choices("01", [1 - weight, weight], k=count))
        rows += map("".join, zip(*columns))
    return Table(sample.header, rows[:length])
