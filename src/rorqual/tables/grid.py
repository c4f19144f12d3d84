"""Rows of text cells with their line numbers: what every kind of source is first turned into."""

import datetime
import numbers
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from rorqual.errors import InputError
from rorqual.size_limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from rorqual.tables.cells import Exact, tidy

SPACES = " "


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def extent(self) -> int:
        """The number of cells up to the last that holds something."""
        extent = len(self.cells)
        while extent and not self.cells[extent - 1]:
            extent -= 1
        return extent


@dataclass
class Grid:
    origin: str
    rows: list[Row]
    separator: str | None = None  # None for a workbook or a data frame
    choices: list[str] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)  # the text itself, if it is split at spaces
    transposed: bool = False
    sheet: str = ""
    captions: list[str] = field(default_factory=list)  # the titles and notes that turning lost

    @property
    def unit(self) -> str:
        return "column" if self.transposed else "line" if self.separator else "row"


def check_size(origin: str, rows: int, columns: int) -> None:
    for count, most, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > most:
            raise InputError(
                f"the table has {count:,} {what}, and the limit is {most:,}. "
                "Keep only the rows and columns that the analysis needs.",
                place=origin,
            )


def cells_of(values: Iterable[object]) -> list[str]:
    """The typed values of a workbook or data frame as text, with no digit lost."""
    return [_as_text(value) for value in values]


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return tidy(value)
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, numbers.Integral):
        return Exact(value)
    if isinstance(value, numbers.Real):
        number = float(value)
        return "NA" if np.isnan(number) else Exact(repr(number + 0.0).removesuffix(".0"))
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return tidy(str(value))
