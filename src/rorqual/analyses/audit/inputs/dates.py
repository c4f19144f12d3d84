"""Dates and months as people write them. An order that could be read two ways is never guessed."""

import re
from datetime import date

import numpy as np
from numpy.typing import NDArray

from rorqual import size_limits
from rorqual.tables.cells import as_number
from rorqual.tables.names import folded
from rorqual.tables.table import Table

_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june", "july", "august"),
    *("september", "october", "november", "december"),
)
_TIME_OF_DAY = re.compile(r"[T ]\d{1,2}:\d\d.*$")
_ORDERS = ("ymd", "dmy", "mdy")


def read_months(table: Table) -> NDArray[np.int64]:
    cells = table.text("month")
    months = {cell: _month(cell) for cell in set(cells)}
    for row, cell in enumerate(cells):
        if months[cell] is None:
            message = f'"{cell}" is not a month. Give 1 to 12, or its English name.'
            raise table.error(message, row=row, column="month")
    return np.array([months[cell] for cell in cells], dtype=np.int64)


def read_dates(table: Table, order: str | None) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The year and the month of each row. `order` settles day and month when the year is last."""
    cells = list(table.text("date"))
    orders = ("ymd", order) if order else _ORDERS
    found = {cell: {each: _date(cell, each) for each in orders} for cell in dict.fromkeys(cells)}
    readings = [
        {cell: ways["ymd"] or ways[each] for cell, ways in found.items()} for each in orders[1:]
    ]
    best = max(readings, key=lambda reading: sum(map(bool, reading.values())))
    for cell, value in best.items():
        if value is None:
            message = f'"{cell}" cannot be read as a date like the others. Write it as 1984-03-25.'
            raise table.error(message, row=cells.index(cell), column="date")
    for other in (reading for reading in readings if all(reading.values())):
        if differing := [cell for cell in best if best[cell] != other[cell]]:
            message = (
                f'"{differing[0]}" may have the day or the month first. '
                'Set date_order = "dmy" or "mdy".'
            )
            raise table.error(message, row=cells.index(differing[0]), column="date")
    years, months = np.array([best[cell] for cell in cells], dtype=np.int64).T
    return years, months


def _month(text: str) -> int | None:
    word = folded(text)
    if (number := as_number(word.replace(",", "."))) is not None:
        return int(number) if number in range(1, 13) else None
    named = [place for place, name in enumerate(_MONTH_NAMES, 1) if name.startswith(word)]
    return named[0] if len(word) >= 3 and named else None


def _date(text: str, order: str) -> tuple[int, int] | None:
    text = _TIME_OF_DAY.sub("", text.strip())
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    parts = compact.groups() if compact else re.findall(r"\d+|[^\W\d_]{3,}", text)
    if len(parts) != len(order):
        return None
    fields = dict(zip(order, parts, strict=True))
    if fields["d"].isalpha():  # a named month can stand in either place
        fields["d"], fields["m"] = fields["m"], fields["d"]
    try:
        day = date(int(fields["y"]), _month(fields["m"]) or 0, int(fields["d"]))
    except (ValueError, OverflowError):
        return None
    return (
        (day.year, day.month)
        if size_limits.FIRST_YEAR <= day.year <= size_limits.LAST_YEAR
        else None
    )
