"""Reads a catch table into one catch a year."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rorqual.tables import usual_names as usual
from rorqual.tables.blocks import is_total_label
from rorqual.tables.catch_columns import (
    CatchColumns,
    CatchSource,
    choose_columns,
    paired_sexes_advice,
)
from rorqual.tables.cells import BLANK, as_number, is_missing, unmarked, year_of_date
from rorqual.tables.conversion import decimal_mark
from rorqual.tables.names import folded, key, keys
from rorqual.tables.reader import check_header, open_table
from rorqual.tables.reading import Reading
from rorqual.tables.selection import mixed_columns, refuse_mixture, select_rows
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.wording import figure, listed, quoted, runs

__all__ = ["CatchSource", "Catches", "read_catches"]

Series: TypeAlias = NDArray[np.float64]
_ROUNDING = 0.011  # between a total and its parts, each printed to two decimals or more
_LARGEST_CATCH = 1e9
_LONGEST_LIKELY_GAP = 100  # years
_SEX_OF = {name: sex for sex, names in usual.SEXES.items() for name in keys(*names)}


@dataclass(frozen=True, eq=False)
class Catches:
    """One value for every year from the first to the last."""

    years: NDArray[np.int64]
    total: Series  # the low series, if there is a high one
    high: Series | None
    male: Series | None
    female: Series | None
    unknown: Series | None
    reading: Reading

    @property
    def female_share(self) -> Series:
        """The share of females in each year's catch. Whales of unknown sex count half."""
        share = np.full(len(self.years), 0.5)
        if self.female is not None and self.unknown is not None:
            np.divide(self.female + self.unknown / 2, self.total, out=share, where=self.total > 0)
        return share


def read_catches(source: CatchSource, label: str = "catches") -> Catches:
    table = open_table(source, label, by_year=True)
    check_header(table, paired_sexes_advice(table))
    table = select_rows(table)
    table.year_column()
    summed = [
        table.use("sum_over", table.locate(each, table.setting("sum_over", source.sum_over)))
        for each in source.sum_over or []
    ]
    for column, values in mixed_columns(table, usual.STOCK).items():
        if column not in summed and not table.is_numeric(column):
            refuse_mixture(table, column, values)
    columns = choose_columns(table, source)
    table = _without_empty_ends(table, columns)
    series = {role: _added(table, source, role, each) for role, each in columns.parts.items()}
    if "high" in series:
        problem = "{cell} puts the high series below the low one. Give the low series first."
        table.refuse(series["high"] < series["low"], columns.parts["high"][0], problem)
    elif "catch" not in series:
        series = _by_sex(table, series, columns.total)
    elif table.has("sex"):
        series = _from_sex_column(table, series["catch"])
        summed.append(table.require("sex"))
    _refuse_double_counting(table, summed)
    _doubt_stray_years(table)
    return _by_year(table, series)


def _without_empty_ends(table: Table, columns: CatchColumns) -> Table:
    """A table shared with surveys may run on, before and after, with no catches."""
    every = [column for each in columns.parts.values() for column in each]
    every += [] if columns.total is None else [columns.total]
    years = table.years()
    given = years[[not all(is_missing(row.cell(n)) for n in every) for row in table.rows]]
    if not given.size:
        raise table.error(
            "no row has a catch. Fill in the column or name another.", column=every[0]
        )
    inside = (years >= given.min()) & (years <= given.max())
    if not inside.all():
        table.warn(
            f"no catch is given for {runs(years[~inside].tolist())}, so none is counted. "
            "Write 0 if that is right."
        )
    return table.keep(inside, "no catch given")


def _added(table: Table, source: CatchSource, role: str, columns: list[int]) -> Series:
    parts = [_catches_in(table, source, table.use(role, column)) for column in columns]
    total: Series = np.sum(parts, axis=0)
    for column, part in zip(columns, parts, strict=True):
        heading = table.headings[column]
        is_sum = len(parts) > 1 and part.any() and np.allclose(2 * part, total, atol=_ROUNDING)
        if (is_sum and heading.keys & keys(*usual.TOTAL)) or (
            is_sum and sum(each.any() for each in parts) > 2 and np.count_nonzero(part) > 2
        ):
            raise table.error(
                "this column is the sum of the others named with it, so the catch would be "
                "counted twice. Name either it or them.",
                column=column,
            )
        if len(parts) > 1 and heading.keys & keys(*usual.TOTAL):
            table.warn(f"column {heading.shown} is added to others. Check that it leaves them out.")
    if len(columns) > 1:
        shown = listed(table.headings[column].shown for column in columns)
        table.choose(f"Columns {shown} are added{'' if role == 'catch' else f' ({role})'}.")
    return total


def _catches_in(table: Table, source: CatchSource, column: int) -> Series:
    values = table.numbers(column, missing=True, maximum=_LARGEST_CATCH)
    blank = np.array([cell.lower() in BLANK for cell in table.cells(column)])
    unknown = (np.isnan(values) & ~blank) | (values == -1)
    table.refuse((values < 0) & ~unknown, column, "a catch of {cell} is negative. Correct it.")
    if not source.missing_as_zero:
        table.refuse(
            unknown,
            column,
            "{cell} is not a catch, and an unknown catch is not the same as none. Write 0 or an "
            f"estimate, or give {table.setting('missing_as_zero', True)}.",
        )
    if (absent := blank | unknown).any():
        sentence = (
            f"{table.headings[column].shown} has no value for "
            f"{runs(table.years()[absent].tolist())}, which is taken as zero."
        )
        if source.missing_as_zero:
            table.choose(f"Column {sentence}")
        else:
            table.warn(f"column {sentence} Write 0 if that is right.")
    values = np.where(absent, 0.0, values)
    _compare_with_total_row(table, column, values)
    return values


def _compare_with_total_row(table: Table, column: int, values: Series) -> None:
    if len(table.layout.totals) != 1 or len(table) != len(table.layout.rows):
        return
    row = table.layout.totals[0]
    stated = as_number(unmarked(row.cell(column)), decimal_mark(table, column))
    is_mean = bool(keys(*row.cells) & {"mean", "average"})
    if stated is not None and not is_mean and abs(stated - values.sum()) > 0.5:
        table.warn(
            f"column {table.headings[column].shown} adds up to {figure(values.sum())}, but the "
            f"total on {table.unit} {row.line} is {figure(stated)}. Look for a lost or "
            "mistyped row."
        )


def _by_sex(table: Table, series: dict[str, Series], total: int | None) -> dict[str, Series]:
    """The sexes, with whatever a total holds beyond them as whales of unknown sex."""
    sexes = {sex: series.get(sex, np.zeros(len(table))) for sex in usual.SEXES}
    if total is None:
        return sexes
    stated = table.numbers(
        table.use("total", total), missing=True, minimum=0, maximum=_LARGEST_CATCH
    )
    beyond = np.nan_to_num(stated - sum(sexes.values()))
    beyond[np.abs(beyond) <= _ROUNDING] = 0
    shown = table.headings[total].shown
    table.refuse(
        beyond < 0,
        total,
        "the total, {cell}, is less than the sexes added together. Correct the row, or use the "
        f"totals alone with {table.naming('catch', total)}.",
    )
    if beyond.any():
        table.warn(
            f"column {shown} exceeds the sexes added together in "
            f"{runs(table.years()[beyond > 0].tolist())}. The difference, {figure(beyond.sum())} "
            "in all, is counted as whales of unknown sex. Correct the table if it is a slip."
        )
    else:
        table.choose(f"Column {shown} equals the sexes added together, and is not counted again.")
    return sexes | {"unknown": sexes["unknown"] + beyond}


def _from_sex_column(table: Table, catch: Series) -> dict[str, Series]:
    cells = table.text("sex", missing=True)
    sexes = [
        "unknown" if is_missing(cell) or key(cell) in keys(*usual.TOTAL) else _SEX_OF.get(key(cell))
        for cell in cells
    ]
    problem = "{cell} is not a sex. Write male, female or unknown (or M, F or U)."
    table.refuse([sex is None for sex in sexes], table.require("sex"), problem)
    return {sex: np.where(np.array(sexes) == sex, catch, 0.0) for sex in usual.SEXES}


def _refuse_double_counting(table: Table, summed: list[int]) -> None:
    """Rows of one year are added only if they differ in a column that is summed over."""
    years = table.years().tolist()
    labels = {column: [folded(cell) for cell in table.cells(column)] for column in summed}
    totals = keys(*usual.TOTAL)
    for column, cells in labels.items():
        is_total = [is_total_label(cell) or key(cell) in totals for cell in cells]
        with_parts = {year for year, total in zip(years, is_total, strict=True) if not total}
        table.refuse(
            [total and year in with_parts for year, total in zip(years, is_total, strict=True)],
            column,
            "{cell} would be added to its own parts. Choose it or them with the setting where.",
        )
    if not (repeat := first_repeat(list(zip(years, *labels.values(), strict=True)))):
        return
    first, second = (table.rows[row] for row in repeat)
    read = {n for role, columns in table.log.used.items() if role != "where" for n in columns}
    if year_of_date(first.cell(table.year_column())):
        read.remove(table.year_column())
    differing = [
        table.headings[column]
        for column in table.data_columns()
        if column not in read and first.cell(column) != second.cell(column)
    ]
    problem = f"the year {years[repeat[0]]} is repeated."
    if not differing:
        raise table.error(f"{problem} Remove one row, or add the two into one.", row=repeat)
    heading = min(differing, key=lambda each: table.is_numeric(each.position))
    given = [table.headings[n].reference for n in table.log.used.get("sum_over", [])]
    value = first.cell(heading.position)
    raise table.error(
        f"{problem} The rows differ in column {heading.shown} ({quoted(value)} and "
        f"{quoted(second.cell(heading.position))}). Add such rows with "
        f"{table.setting('sum_over', [*given, heading.reference])}, or choose among them, as in "
        f"{table.setting('where', {str(heading.reference): value})}.",
        row=repeat,
    )


def _doubt_stray_years(table: Table) -> None:
    """A mistyped year moves a catch and leaves a zero behind, and the total shows nothing."""
    years = table.years()
    middle = (years[:-2] + years[2:]) // 2
    stray = (np.abs(years[2:] - years[:-2]) == 2) & ~np.isin(middle, years)
    stray &= np.abs(years[1:-1] - middle) > 1
    for row in np.flatnonzero(stray)[:1]:
        table.warn(
            f"{table.unit} {table.lines[row + 1]} is for {years[row + 1]}, but stands where "
            f"{middle[row]} is missing. Check that year."
        )
    distinct = np.unique(years)
    for gap in np.flatnonzero(np.diff(distinct) > _LONGEST_LIKELY_GAP)[:1]:
        table.warn(
            f"there is no row between {distinct[gap]} and {distinct[gap + 1]}. Check both years."
        )


def _by_year(table: Table, series: dict[str, Series]) -> Catches:
    given = table.years()
    years = np.arange(given.min(), given.max() + 1)
    annual = {
        role: np.bincount(given - years[0], weights=values, minlength=len(years)).astype(np.float64)
        for role, values in series.items()
    }
    if "male" in annual:
        annual["catch"] = annual["male"] + annual["female"] + annual["unknown"]
    total = "low" if "low" in annual else "catch"
    if "high" in annual:
        table.choose(
            f"The total is of the low series; the high adds up to {figure(annual['high'].sum())}."
        )
    clean = pd.DataFrame({"year": years, **annual})
    reading = table.reading(clean, total, np.setdiff1d(years, given).tolist())
    high, male, female, unknown = map(annual.get, ("high", "male", "female", "unknown"))
    return Catches(years, annual[total], high, male, female, unknown, reading)
