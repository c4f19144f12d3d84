"""Reads any table: from a source to the rows that it selects."""

import hashlib

import pandas as pd

from rorqual.errors import InputError
from rorqual.settings.decoding import decode, detect_encoding, read_bytes
from rorqual.tables.cells import is_year
from rorqual.tables.columns import Log
from rorqual.tables.delimited import split_text
from rorqual.tables.grid import Grid, Row, cells_of, check_size
from rorqual.tables.layout import Layout, frame_layout, lay_out, rename
from rorqual.tables.names import is_year_heading
from rorqual.tables.reshaping import (
    split_bracketed_errors,
    split_single_column,
    stack_panels,
    turn_years_down,
)
from rorqual.tables.selection import select_rows
from rorqual.tables.source import TableSource
from rorqual.tables.table import Table
from rorqual.tables.wording import counted
from rorqual.tables.workbook import is_workbook, read_sheet, sheet_names


def read_table(source: TableSource, label: str = "table", *, across: bool = False) -> Table:
    """The rows that `source` selects, as text. `label` names a data frame in messages.

    With `across`, a table whose years run along the top is turned.
    """
    table = open_table(source, label, across=across)
    check_header(table)
    return select_rows(table)


def open_table(
    source: TableSource, label: str, *, by_year: bool = False, across: bool = False
) -> Table:
    """Every row of the table, for readers that look at its shape before selecting.

    With `by_year` each record is a year's, or a period's, so a file may hold them across the
    page or in panels.
    """
    if isinstance(source.file, pd.DataFrame):
        grid, layout = _from_frame(source.file, f"the data frame ({label})", source)
        data = repr([layout.headings, layout.rows]).encode(errors="replace")
    else:
        data = read_bytes(source.file)
        grid = split_single_column(_from_bytes(data, str(source.file), source))
        grid = turn_years_down(grid) if by_year or across else grid
        layout = lay_out(grid, source)
        if by_year:
            stack_panels(layout)
            split_bracketed_errors(layout)
    log = Log(choices=dict.fromkeys(grid.choices + layout.choices), unused=dict(layout.unused))
    checksum = hashlib.sha256(data).hexdigest()
    return Table(source, grid.origin, checksum, grid.separator, layout, layout.rows, log, by_year)


def raw_rows(source: TableSource) -> list[Row]:
    """The rows of a file in which no one table is found, or none if it cannot be split at all."""
    if isinstance(source.file, pd.DataFrame):
        return []
    try:
        return _from_bytes(read_bytes(source.file), str(source.file), source).rows
    except InputError:
        return []


def sheets_of(source: TableSource) -> list[str]:
    """The names of a workbook's sheets, or none for any other file."""
    try:
        data = b"" if isinstance(source.file, pd.DataFrame) else read_bytes(source.file)
        return sheet_names(data, str(source.file)) if is_workbook(data) else []
    except InputError:
        return []


def check_header(table: Table, advice: str | None = None) -> None:
    """Refuses a header that does not fit its rows, unless the user gives columns by number."""
    named = table.layout.mismatched_header
    by_number = any(
        str(column).isdigit()
        for given in table.source.columns.values()
        for column in (given if isinstance(given, list) else [given])
    )
    if named is None or by_number:
        return
    width = len(table.rows[0].cells)
    names = [f"name{column + 1}" for column in range(width)]
    advice = advice or f"Correct the header, or replace it as in {table.setting('names', names)}."
    if table.separator == ",":
        advice += ' A number that holds a comma needs quotation marks, as in "1,234".'
    raise table.error(
        f"line {table.layout.header_line}: the header names {counted(named, 'column')}, but the "
        f"rows have {width}. {advice}"
    )


def _from_bytes(data: bytes, origin: str, source: TableSource) -> Grid:
    if is_workbook(data):
        _refuse_settings(source, origin, "a workbook", "encoding")
        return read_sheet(data, origin, source)
    _refuse_settings(source, origin, "a text file", "sheet")
    encoding = source.encoding or detect_encoding(data)
    grid = split_text(decode(data, origin, encoding), origin)
    if not source.encoding and not encoding.startswith("utf"):
        grid.choices.append(
            f"The text is not UTF-8, and is read as {encoding}. If its letters look wrong, name "
            f"the encoding, as in {source.setting('encoding', 'cp850')}."
        )
    return grid


def _from_frame(frame: pd.DataFrame, origin: str, source: TableSource) -> tuple[Grid, Layout]:
    _refuse_settings(source, origin, "a data frame", "sheet", "table", "encoding")
    check_size(origin, *frame.shape)
    unnamed = frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    header = [() if unnamed else each if isinstance(each, tuple) else (each,) for each in frame]
    values = [list(row) for row in frame.itertuples(index=False, name=None)]
    if any(frame.index.names) or _is_indexed_by_years(frame):
        levels = frame.index.to_frame(index=False).itertuples(index=False, name=None)
        header = [(name,) for name in frame.index.names] + header
        values = [[*level, *row] for level, row in zip(levels, values, strict=True)]
    rows = [Row(line, cells_of(row)) for line, row in enumerate(values, start=1)]
    layout = frame_layout([cells_of(parts) for parts in header], rows)
    if not layout.rows:
        raise InputError("there are no rows of data. Give at least one.", place=origin)
    grid = Grid(origin, rows)
    if source.names:
        rename(layout, source.names, grid, source)
    return grid, layout


def _is_indexed_by_years(frame: pd.DataFrame) -> bool:
    has_column = any(is_year_heading(str(name)) for name in frame)
    return not has_column and all(map(is_year, cells_of(frame.index)))


def _refuse_settings(source: TableSource, origin: str, kind: str, *keys: str) -> None:
    for key in keys:
        if (value := getattr(source, key)) is not None:
            raise InputError(
                f"{source.setting(key, value)} does not apply to {kind}. Remove it.", place=origin
            )
