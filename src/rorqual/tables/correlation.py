"""Reads the correlations among a series of estimates, lined up with them by year."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rorqual.size_limits import MAX_SURVEYS
from rorqual.tables.cells import is_year
from rorqual.tables.conversion import year_of
from rorqual.tables.names import Heading
from rorqual.tables.reader import open_table
from rorqual.tables.reading import Reading
from rorqual.tables.selection import select_where
from rorqual.tables.source import TableSource
from rorqual.tables.surveys import Surveys
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.wording import listed, runs

Matrix = NDArray[np.float64]
_ROUNDING = 1e-6
_SMALLEST_EIGENVALUE = 1e-10
_VALUE_NAMES = ("correlation", "corr", "cor", "rho", "r", "value")


def read_correlation(
    source: TableSource, surveys: Surveys, label: str = "correlation"
) -> tuple[Matrix, Reading]:
    """The matrix in the order of `surveys.years`.

    The table is a square or a triangle with years along both edges, or a list of pairs of years.
    """
    table = select_where(open_table(source, label))
    for name in ("first_year", "last_year"):
        if (year := getattr(source, name)) is not None:
            raise table.error(
                f"{table.setting(name, year)} does not apply to correlations, which follow the "
                "years of their surveys. Remove it."
            )
    wanted = surveys.years.tolist()
    if repeat := first_repeat(wanted):
        raise table.error(
            f"{surveys.reading.origin} has two estimates for {wanted[repeat[0]]}, so correlations "
            "cannot be matched to them by year. Put one of them in a series of its own."
        )
    is_list = table.has("correlation", *_VALUE_NAMES) and not any(map(is_year, table.names))
    years, matrix = _from_pairs(table) if is_list else _from_square(table)
    _check_years(table, years, surveys)
    matrix = _completed(table, years, matrix)
    order = [years.index(year) for year in wanted]
    matrix = matrix[np.ix_(order, order)]
    if len(order) and (smallest := np.linalg.eigvalsh(matrix)[0]) < _SMALLEST_EIGENVALUE:
        raise table.error(
            f"the correlation matrix is not positive definite (its smallest eigenvalue is "
            f"{smallest:.3g}), so no estimates can have these correlations. Look for a mistyped "
            "value, or give more decimals."
        )
    clean = pd.DataFrame(matrix, columns=[str(year) for year in wanted])
    clean.insert(0, "year", wanted)
    return matrix, table.reading(clean)


def _correlations(table: Table, column: int) -> Matrix:
    values = table.numbers(column, missing=True)
    problem = "{cell} is not between -1 and 1. Give correlations, not covariances or percentages."
    table.refuse(np.abs(values) > 1 + _ROUNDING, column, problem)
    return values


def _from_square(table: Table) -> tuple[list[int], Matrix]:
    table = _with_years_as_header(table)
    columns = [heading.position for heading in table.headings if is_year(heading.name)]
    edge = [column for column in table.data_columns() if column not in columns]
    if not columns or not edge or table.layout.mismatched_header is not None:
        raise table.error(
            "correlations are matched to surveys by year, never by position. Put the years in "
            "the header (year, 1978, 1980, …) and in the first column, or give the three "
            "columns year_a, year_b and correlation."
        )
    down = table.years("year" if table.has("year") else edge[0]).tolist()
    across = [int(year_of(table, table.names[column])) for column in columns]
    if repeat := first_repeat(down):
        raise table.error(f"the year {down[repeat[0]]} is repeated. Remove one row.", row=repeat)
    if sorted(across) != sorted(down):
        odd = set(across) ^ set(down) or {year for year in across if across.count(year) > 1}
        raise table.error(
            f"the years in the header and in the first column differ in {runs(odd)}. "
            "Give each year one row and one column."
        )
    by_year = dict(zip(across, columns, strict=True))
    return down, np.column_stack([_correlations(table, by_year[year]) for year in down])


def _with_years_as_header(table: Table) -> Table:
    """R writes 1978 as X1978, and a header of years alone looks like a row of data."""
    names, rows = table.names, table.rows
    if not any(names) and len(rows) > 1 and all(map(is_year, rows[0].filled)):
        names, rows = rows[0].filled, rows[1:]
    names = [name[1:] if name[:1] == "X" and is_year(name[1:]) else name for name in names]
    width = max(row.extent for row in rows)
    named = [name for name in names if name]
    if all(map(is_year, named)) and len(named) == width - 1:
        names = ["", *named]
    elif table.layout.mismatched_header is not None:
        return table
    headings = [Heading(n, (name,) if name else ()) for n, name in enumerate(names)]
    return replace(
        table,
        layout=replace(table.layout, headings=headings, rows=rows, mismatched_header=None),
        rows=rows,
    )


def _from_pairs(table: Table) -> tuple[list[int], Matrix]:
    first = table.years("year_a", "year 1", "year i", "first year", "row").tolist()
    second = table.years("year_b", "year 2", "year j", "second year", "column").tolist()
    values = _correlations(table, table.require("correlation", *_VALUE_NAMES))
    if repeat := first_repeat(list(zip(first, second, strict=True))):
        raise table.error("this pair of years is repeated. Remove one row.", row=repeat)
    years = sorted({*first, *second})
    if len(years) > MAX_SURVEYS:
        raise table.error(f"there are more than {MAX_SURVEYS:,} years. Keep those of one series.")
    matrix = np.where(np.eye(len(years)), 1.0, np.nan)
    matrix[np.searchsorted(years, first), np.searchsorted(years, second)] = values
    return years, matrix


def _check_years(table: Table, years: list[int], surveys: Surveys) -> None:
    wanted = set(surveys.years.tolist())
    absent, spare = wanted - set(years), set(years) - wanted
    faults = [f"it lacks {runs(absent)}"] if absent else []
    if unknown := spare - surveys.years_left_out:
        faults.append(f"it has {runs(unknown)}, with no survey")
    if faults:
        raise table.error(
            f"the years of the correlation matrix do not match those of {surveys.reading.origin}: "
            f"{listed(faults)}. Give one row and one column for each survey."
        )
    if spare:
        table.choose(f"The correlations for {runs(spare)} are left out with their surveys.")


def _completed(table: Table, years: list[int], matrix: Matrix) -> Matrix:
    """The whole symmetric matrix, from either triangle or both."""
    diagonal = np.diag(matrix)
    if (wrong := np.flatnonzero(np.abs(diagonal - 1) > _ROUNDING)).size:
        raise table.error(
            f"the correlation of {years[wrong[0]]} with itself is {diagonal[wrong[0]]:g}, not 1. "
            "Give correlations, not covariances."
        )
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    np.fill_diagonal(matrix, 1.0)
    for row, column in np.argwhere(np.isnan(matrix))[:1]:
        raise table.error(
            f"the correlation of {years[row]} with {years[column]} is missing. "
            "Fill it in; write 0 if they are independent."
        )
    for row, column in np.argwhere(np.abs(matrix - matrix.T) > _ROUNDING)[:1]:
        raise table.error(
            f"the matrix is not symmetric: the correlation of {years[row]} with {years[column]} is "
            f"both {matrix[row, column]:g} and {matrix[column, row]:g}. Correct one, or leave one "
            "triangle empty."
        )
    return (matrix + matrix.T) / 2
