"""Remarks typed to the right of a table, beyond its last heading."""

import re
from typing import NamedTuple

from rorqual.tables.cells import is_figure, is_label
from rorqual.tables.delimited import split_at_wide_gaps
from rorqual.tables.grid import SPACES, Grid, Row

_SPLIT_NUMBER = re.compile(r"(^|[, ])[1-9][0-9]{0,2}[, ][0-9]{3}([., ]|$)")


class Trimmed(NamedTuple):
    header: list[Row]
    rows: list[Row]
    notes: dict[int, str]  # by line


def without_margin(header: list[Row], rows: list[Row], grid: Grid, named: int) -> Trimmed | None:
    """The table without its remarks, or None if what lies beyond the header may be data.

    `named` is the number of names that the user gave, if any.
    """
    ways = [(header, rows)]
    if grid.separator == SPACES:
        if len({len(row.cells) for row in [*header, *rows]}) == 1 and named in (0, rows[0].extent):
            return None
        ways.insert(0, (_at_wide_gaps(header, grid), _at_wide_gaps(rows, grid)))
    for top, body in ways:
        width = named or len(top[0].cells)
        if width > 1 and _only_words_beyond(body, width, grid):
            notes = {row.line: " ".join(row.cells[width:]) for row in body if row.extent > width}
            return Trimmed(top, [Row(row.line, row.cells[:width]) for row in body], notes)
    return None


def _at_wide_gaps(rows: list[Row], grid: Grid) -> list[Row]:
    return [Row(row.line, split_at_wide_gaps(grid.lines[row.line - 1])) for row in rows]


def _only_words_beyond(rows: list[Row], width: int, grid: Grid) -> bool:
    long = [row for row in rows if row.extent > width]
    plain = [row for row in rows if row.extent <= width]
    if not long or not all(is_label(next(filter(None, row.cells[width:]))) for row in long):
        return False
    if grid.separator == SPACES and any(len(row.cells) < width for row in plain):
        return False
    # A cell that was split in two pushes a label out, and a figure into its place.
    for column in range(width):
        cells = {row.cell(column) for row in rows}
        if any(map(is_figure, cells)) and any(map(is_label, cells)):
            return False
    last = {row.cell(width - 1) for row in long}
    if any(map(is_label, last)):
        # "North Cape" must not be cut to "North".
        return last <= {row.cell(width - 1) for row in plain}
    is_split = any(_SPLIT_NUMBER.search(",".join(row.cells[:width])) for row in long)
    return not (is_split and not any(row.cell(width - 1) for row in plain))
