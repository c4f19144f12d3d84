"""What is learnt of a sheet in any format."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Protocol

UNCALCULATED = "=formula"


@dataclass
class SheetFacts:
    """Rows and columns count from 0."""

    last_row: tuple[int, int] = (0, 0)  # the place of the filled cell furthest down
    last_column: tuple[int, int] = (0, 0)  # and of that furthest to the right
    numbers: int = 0
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # top, bottom and column

    def fill(self, row: int, column: int, *, is_number: bool) -> None:
        if row > self.last_row[0]:
            self.last_row = row, column
        if column > self.last_column[1]:
            self.last_column = row, column
        self.numbers += is_number

    @property
    def shape(self) -> tuple[int, int]:
        return self.last_row[0] + 1, self.last_column[1] + 1


class Book(Protocol):
    def facts(self, sheet: int) -> SheetFacts: ...

    def with_only(self, sheets: Collection[int]) -> bytes:
        """The workbook, in a form that loads no cell of any other sheet."""
        ...


def column_number(letters: str) -> int:
    """1 for "A", 27 for "AA"."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def cell_name(row: int, column: int) -> str:
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"
