"""Decides whether 1,234 and 1.234 are about one or about a thousand."""

from collections.abc import Iterable
from typing import NamedTuple

from rorqual.tables.cells import Exact, as_number, plain, unmarked

MARK_NAMES = {".": "point", ",": "comma"}


class Evidence(NamedTuple):
    """What the cells of a column show. Each entry is the first cell of its kind."""

    certain: dict[str, str]  # by the decimal mark with which alone the cell is a number
    ambiguous: dict[str, str]  # by the mark in the cell, which three digits follow
    longest_bare: int  # the most digits in a whole number written with no mark

    @property
    def grouping_marks(self) -> set[str]:
        """573 beside 2.067: whole numbers in the hundreds, and a mark in all that are larger."""
        return set(self.ambiguous) if self.longest_bare == 3 else set()


def digits_of(cell: str) -> str:
    """The number in a cell, without brackets, a per cent sign or a footnote mark."""
    return plain(unmarked(cell)).strip("()").removesuffix("%").rstrip()


def gather(cells: Iterable[str]) -> Evidence:
    certain: dict[str, str] = {}
    ambiguous: dict[str, str] = {}
    longest_bare = 0
    for cell in dict.fromkeys(cell for cell in cells if not isinstance(cell, Exact)):
        text = digits_of(cell)
        if text.isdigit():
            longest_bare = max(longest_bare, len(text.lstrip("0")))
        elif "." in text or "," in text:
            marks = [mark for mark in ".," if as_number(text, mark) is not None]
            if len(marks) == 1:
                certain.setdefault(marks[0], cell)
            elif marks:
                ambiguous.setdefault("." if "." in text else ",", cell)
    return Evidence(certain, ambiguous, longest_bare)


def without_proof(evidence: Evidence, separator: str | None) -> str | None:
    """The decimal mark of a column when no cell of the table proves it, or None if in doubt."""
    if len(evidence.ambiguous) > 1:
        return None
    (mark,) = evidence.ambiguous
    looks_grouped = mark in evidence.grouping_marks
    if mark == ",":
        return "." if looks_grouped or separator == "," else None
    if separator == ";" and looks_grouped:
        return ","
    # Where commas part the cells, the point is the decimal mark, unless as in 24 beside 2.067.
    is_decimal = evidence.longest_bare > 3 or (separator == "," and not evidence.longest_bare)
    return "." if is_decimal else None
