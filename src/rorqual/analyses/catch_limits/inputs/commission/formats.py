"""Rows of numbers laid out by a Fortran format, such as (I4,F8.0,10F10.4)."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from rorqual.analyses.catch_limits.inputs.commission.text import NUMBER, Line

_FORMAT = re.compile(
    r"\s*(\([0-9IFEDGSXT.,/() ]*[IFEDG][0-9][0-9IFEDGSXT.,/() ]*\))", re.IGNORECASE
)
_ITEM = re.compile(
    r"(?P<repeat>\d{0,4})(?:(?P<open>\()|(?P<skip>X)|(?P<kind>ES|[IFEDG])(?P<width>\d{1,3})"
    r"(?:\.(?P<decimals>\d{1,2}))?)|T(?P<column>\d{1,4})|[,/)]"
)
_MOST_ITEMS = 20_000


class Field(NamedTuple):
    start: int
    end: int
    decimals: int  # that Fortran supposes in a number written without a point


class Format:
    def __init__(self, line: Line) -> None:
        """Flatten the format, noting where it starts again for a row with more values than it."""
        match = _FORMAT.match(line.text)
        text = match[1].upper().replace(" ", "")[1:-1] if match else ""
        unreadable = line.error(
            f"cannot follow the format {line.text.strip()[:60]}. Use I, F, E, X and T items, "
            "as in (I4,F8.0,10F10.4)."
        )
        self._items: list[re.Match[str]] = []
        self._restart, position = 0, 0
        groups: list[tuple[int, int]] = []
        while position < len(text):
            item = _ITEM.match(text, position)
            if item is None or (item[0] == ")" and not groups):
                raise unreadable
            position, repeat = item.end(), int(item["repeat"] or 1)
            if item["open"]:
                groups.append((len(self._items), repeat))
            elif item[0] == ")":
                self._restart, repeat = groups.pop()
                if len(self._items) * repeat > _MOST_ITEMS:
                    raise unreadable
                self._items += self._items[self._restart :] * (repeat - 1)
            elif item[0] != ",":
                self._items += [item] * (repeat if item["kind"] else 1)
            if len(self._items) > _MOST_ITEMS:
                raise unreadable
        if groups or not any(item["kind"] for item in self._items[self._restart :]):
            raise unreadable

    @staticmethod
    def is_on(line: Line) -> bool:
        return _FORMAT.match(line.text) is not None

    def lines(self) -> Iterator[list[Field]]:
        """The fields of each line of one row, without end."""
        items = self._items
        while True:
            fields: list[Field] = []
            column = 0
            for item in items:
                if item["kind"]:
                    decimals = 0 if item["kind"] == "I" else int(item["decimals"] or 0)
                    fields.append(Field(column, column + int(item["width"]), decimals))
                    column = fields[-1].end
                elif item["skip"]:
                    column += int(item["repeat"] or 1)
                elif item["column"]:
                    column = max(int(item["column"]) - 1, 0)
                else:
                    yield fields
                    fields, column = [], 0
            yield fields
            items = self._items[self._restart :]


def read_numbers(line: Line, fields: list[Field]) -> list[float]:
    """The numbers of a line, by its columns or, if it was typed without them, by its spaces.

    A line that the two would read differently is refused.
    """
    words = re.split(r"[\s,]+", line.text.strip())
    spaced = list(takewhile(NUMBER.fullmatch, words))
    cells = [line.text[field.start : field.end].strip() for field in fields]
    columns = list(takewhile(NUMBER.fullmatch, cells))
    rest = line.text[fields[len(columns) - 1].end :] if columns else line.text
    if columns and columns == spaced[: len(columns)]:
        _refuse_implied_decimals(line, columns, fields)
    elif len(columns) > len(spaced) and _is_remark(rest):  # numbers that fill their columns touch
        _refuse_implied_decimals(line, columns, fields)
        return [line.value(cell) for cell in columns]
    elif len(columns) == len(fields) and "\t" not in line.text:
        raise line.error(
            f"the format's columns read {' '.join(columns)[:80]}, which is not what the spaces "
            "suggest. Line the numbers up with the format."
        )
    if len(spaced) < len(words) and not _is_remark(" " + words[len(spaced)]):
        line.value(words[len(spaced)])
    return [line.value(word) for word in spaced]


def _is_remark(text: str) -> bool:
    return re.match(r"\s*$|\s+(?:[^\W\d_]|[!#(*])", text) is not None


def _refuse_implied_decimals(line: Line, cells: list[str], fields: list[Field]) -> None:
    for cell, field in zip(cells, fields, strict=False):
        if field.decimals and "." not in cell and line.value(cell):
            raise line.error(
                f"{cell[:40]} has no decimal point, so Fortran would read it as "
                f"{line.value(cell) / 10**field.decimals:g}. Write the point where it belongs."
            )
