"""A column of text to numbers or years."""

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from rorqual.size_limits import FIRST_YEAR, LAST_YEAR
from rorqual.tables.cells import (
    Merged,
    as_number,
    as_period,
    as_span,
    is_missing,
    plain,
    unmarked,
    unmarked_year,
    year_of_date,
)
from rorqual.tables.checks.captions import unit_in
from rorqual.tables.columns import Columns
from rorqual.tables.decimal_mark import MARK_NAMES, Evidence, digits_of, gather, without_proof
from rorqual.tables.names import is_year_heading
from rorqual.tables.wording import numbered, quoted

_LARGEST_NUMBER = 1e100  # sums and squares of anything smaller stay finite
IN_PERCENT = re.compile(r"%|percent|(?<![a-z])pct(?![a-z])", re.IGNORECASE)


def numbers_in(
    table: Columns, column: int, *, percent: bool = False, bracketed: bool = False
) -> NDArray[np.float64]:
    """The column's numbers, with NaN where a cell is missing.

    With `bracketed`, (0.2) is 0.2, as journals print an error. Elsewhere it may be negative.
    An error also holds for all the rows of a merged cell, whereas a count is the first row's.
    """
    table.refuse_faults(column)
    heading = table.headings[column]
    decimal = decimal_mark(table, column)
    all_percent = percent and bool(IN_PERCENT.search(heading.name))

    def value(cell: str) -> float:
        if is_missing(cell) or (isinstance(cell, Merged) and not bracketed):
            return np.nan
        cell = unmarked(cell)
        if bracketed and cell[0] + cell[-1] == "()":
            cell = cell[1:-1].strip()
        has_sign = percent and cell.endswith(("%", "％"))
        number = as_number(cell[:-1].rstrip() if has_sign else cell, decimal)
        if number is None:
            return np.inf
        if has_sign or all_percent:
            table.choose(f"The percentages in column {heading.shown} are divided by 100.")
            return float(f"{number / 100:.15g}")
        return number + 0.0

    values = np.array([value(cell) for cell in table.cells(column)], dtype=np.float64)
    _note_marks(table, column, unmarked)
    mark = f" with a decimal {MARK_NAMES[decimal]}" if table.source.decimal else ""
    table.refuse(
        np.abs(values) > _LARGEST_NUMBER,
        column,
        f"{{cell}} is not a usable number{mark}. Write the number alone, with no unit or note.",
    )
    # The readers that have a setting for the unit ask about it themselves.
    if not hasattr(table.source, "unit") and unit_in(heading.name, is_heading=True) == 1000:
        table.warn(
            f"column {heading.shown} may be in thousands, but its numbers are used as they stand. "
            "If it is, multiply them out in the file."
        )
    return values


def _note_marks(table: Columns, column: int, without_mark: Callable[[str], str]) -> None:
    marked = {cell for cell in set(table.cells(column)) if without_mark(cell) != cell}
    if marked:
        lines = [row.line for row in table.layout.rows if row.cell(column) in marked]
        table.choose(
            f"Footnote marks in column {table.headings[column].shown} are passed over "
            f"({numbered(table.unit, lines)})."
        )


def decimal_mark(table: Columns, column: int) -> str:
    """The user's mark, else the one that the column proves, else the one that the table proves."""
    if table.source.decimal:
        return table.source.decimal
    evidence = _evidence(table, column)
    shown = table.headings[column].shown
    if len(evidence.certain) > 1:
        first, second = evidence.certain.values()
        raise table.error(
            f"{quoted(first)} ({_line_of(table, column, first)}) and {quoted(second)} "
            f"({_line_of(table, column, second)}) use different decimal marks. Use one throughout.",
            column=column,
        )
    if not evidence.ambiguous:
        if "," in evidence.certain:
            table.choose(f"Column {shown} has decimal commas.")
        return next(iter(evidence.certain), ".")

    cell = next(iter(evidence.ambiguous.values()))
    proven = set(evidence.certain)
    if not proven:
        # Columns pasted from several sources can differ, so 573 beside 2.067 outweighs the rest.
        proven = _proven_by_other_columns(table) - evidence.grouping_marks
    is_proven = len(proven) == 1
    mark = proven.pop() if is_proven else without_proof(evidence, table.separator)
    if mark is None:
        readings = sorted(f"{as_number(digits_of(cell), each):.10g}" for each in ".,")
        raise table.error(
            f"{quoted(cell)} ({_line_of(table, column, cell)}) could mean {readings[0]} or "
            f"{readings[1]}. Give the file's decimal mark, as {table.setting('decimal', '.')} or "
            f"{table.setting('decimal', ',')}.",
            column=column,
        )
    if not is_proven or mark == "," or "," in evidence.ambiguous:
        value = as_number(digits_of(cell), mark)
        table.choose(f"In column {shown}, {quoted(cell)} is read as {value:.10g}.")
    return mark


def _evidence(table: Columns, column: int) -> Evidence:
    """From every row of the file's table, so that a selection of rows cannot change the mark."""
    if column not in table.log.evidence:
        table.log.evidence[column] = gather(row.cell(column) for row in table.layout.rows)
    return table.log.evidence[column]


def _proven_by_other_columns(table: Columns) -> set[str]:
    return {
        mark for column in range(len(table.headings)) for mark in _evidence(table, column).certain
    }


def _line_of(table: Columns, column: int, cell: str) -> str:
    return f"{table.unit} {next(row.line for row in table.layout.rows if row.cell(column) == cell)}"


def spans_in(table: Columns, column: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The first and the last year of each row. They differ only if the table allows spans."""
    table.refuse_faults(column)
    cells = table.cells(column)
    distinct = dict.fromkeys(cells)
    periods = {cell: as_period(unmarked_year(cell)) for cell in distinct} if table.spans else {}
    # A spreadsheet turns the season 2001-02 into a date, so dates count only if all cells are.
    if cells and all(year_of_date(cell) for cell in distinct):
        _refuse_years_shown_as_dates(table, column)
        table.choose(f"The dates in column {table.headings[column].shown} are read as their years.")
        known = {cell: float(year_of_date(cell) or 0) for cell in distinct}
    else:
        known = {cell: year_of(table, cell) for cell in distinct}
        _note_marks(table, column, unmarked_year)
    ends = {cell: periods.get(cell) or (year, year) for cell, year in known.items()}
    years = np.array([ends[cell] for cell in cells], dtype=np.float64).reshape(-1, 2)
    if (absent := np.array([is_missing(cell) for cell in cells], dtype=bool)).any():
        years[absent] = np.c_[_midpoints(table, column, absent)]
    if table.spans and (years % 1 > 0).any():
        table.choose("A time with decimals counts as the year that holds it.")
        years = np.floor(years)
    table.refuse(
        ~((years >= FIRST_YEAR) & (years <= LAST_YEAR) & (years == np.round(years))).all(axis=1),
        column,
        f"{{cell}} is not a year from {FIRST_YEAR} to {LAST_YEAR} or a season such as 1985/86. "
        "Correct it or, if the row is a note, start it with #.",
    )
    return years[:, 0].astype(np.int64), years[:, 1].astype(np.int64)


def _refuse_years_shown_as_dates(table: Columns, column: int) -> None:
    """A spreadsheet counts days from 1900, so the year 1985 formatted as a date falls in 1905."""
    years = [year_of_date(cell) or 0 for cell in table.cells(column)]
    if is_year_heading(table.headings[column].name) and set(years) <= {1904, 1905}:
        table.refuse(
            [len(years) > 1] * len(years),
            column,
            "{cell} looks like a year that a spreadsheet has turned into a date. Format the "
            'column as numbers or, if these are dates, head it "date".',
        )


def year_of(table: Columns, cell: str) -> float:
    cell = unmarked_year(cell)
    if span := as_span(plain(cell)):
        if span[1] != span[0] + 1:
            return np.nan
        which = table.source.season or "second"
        other = "" if table.source.season else f" ({table.setting('season', 'first')} changes this)"
        table.choose(f"A season counts as its {which} year{other}.")
        return span[which == "second"]
    # Only one reading of 1,978 or 1.978 is a year, so it is not ambiguous here.
    readings = (as_number(cell, mark) or 0 for mark in ".,")
    return next((year for year in readings if FIRST_YEAR <= year <= LAST_YEAR), np.nan)


def _midpoints(table: Columns, column: int, absent: NDArray[np.bool_]) -> list[float]:
    """The middle of the range of years, for rows that give a range and no single year."""
    ends = table.matching("start year", "first year") + table.matching("end year", "last year")
    rows = [table.rows[row] for row in np.flatnonzero(absent)]
    spans = [[as_number(row.cell(end)) or np.nan for end in ends] for row in rows]
    midpoints = [np.floor(np.mean(span)) if len(span) == 2 else np.nan for span in spans]
    unknown = absent.copy()
    unknown[absent] = np.isnan(midpoints)
    table.refuse(unknown, column, "the year is missing. Fill it in or remove the row.")
    table.choose(
        f"With no year given, the middle of the range of years is used on "
        f"{numbered(table.unit, [row.line for row in rows])}."
    )
    return midpoints
