"""Reads a catch table into one catch a year."""

import re
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rorqual.tables import usual_names as usual
from rorqual.tables.catch_columns import CatchColumns, CatchSource, choose_columns
from rorqual.tables.cells import BLANK, Merged, as_number, is_missing, unmarked
from rorqual.tables.checks.captions import doubt_unit
from rorqual.tables.checks.gaps import doubt_lost_years
from rorqual.tables.checks.labels import combined, groups_in
from rorqual.tables.checks.periods import (
    Periods,
    catch_periods,
    find_end_column,
    refuse_overlaps,
    spread,
)
from rorqual.tables.checks.repeats import doubt_stray_years, refuse_repeated_years
from rorqual.tables.checks.sums import ROUNDING
from rorqual.tables.checks.total_rows import without_total_rows
from rorqual.tables.conversion import decimal_mark
from rorqual.tables.names import key, keys
from rorqual.tables.reader import check_header, open_table
from rorqual.tables.reading import Reading
from rorqual.tables.selection import mixed_columns, refuse_mixture, select_where, select_years
from rorqual.tables.sex_columns import SEX_OF, paired_sexes_advice
from rorqual.tables.table import Table
from rorqual.tables.wording import figure, listed, numbered, quoted, runs

__all__ = ["CatchSource", "Catches", "catches_in", "read_catches"]

Series: TypeAlias = NDArray[np.float64]
_LARGEST_CATCH = 1e9
_WORDS = re.compile(r"(?!#)\D*[^\W\d]{2}\D*")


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
    rows: Table | None = field(default=None, repr=False)  # the cells behind it

    @property
    def female_share(self) -> Series:
        """The share of females in each year's catch. Whales of unknown sex count half."""
        share = np.full(len(self.years), 0.5)
        if self.female is not None and self.unknown is not None:
            np.divide(self.female + self.unknown / 2, self.total, out=share, where=self.total > 0)
        return share


def read_catches(source: CatchSource, label: str = "catches") -> Catches:
    return catches_in(open_table(source, label, by_year=True), source)


def catches_in(whole: Table, source: CatchSource) -> Catches:
    check_header(whole, paired_sexes_advice(whole))
    chosen = select_where(whole)
    find_end_column(chosen, beside_year=True)
    reach = source.model_copy(update={"first_year": None}) if source.period else source
    table = select_years(replace(chosen, source=reach), any_part=True)
    table = replace(table, source=source)
    summed = [
        table.use("sum_over", table.locate(each, table.setting("sum_over", source.sum_over)))
        for each in source.sum_over or []
    ]
    for column, values in mixed_columns(table, usual.STOCK).items():
        if column not in summed and not table.is_numeric(column):
            refuse_mixture(table, column, values)
    columns = choose_columns(table, source)
    if source.count_rows:
        table.choose("Each row is counted as one animal.")
        series = {"catch": np.ones(len(table))}
    else:
        table = _without_empty_ends(table, columns)
        series = {role: _added(table, source, role, each) for role, each in columns.parts.items()}
    if "high" in series:
        problem = "{cell} puts the high series below the low one. Give the low series first."
        table.refuse(series["high"] < series["low"], columns.parts["high"][0], problem)
    elif "catch" not in series:
        series = _by_sex(table, series, columns.total)
    elif table.has("sex"):
        series = _from_sex_column(table, series["catch"], source.count_rows)
        summed.append(table.require("sex"))
    if source.count_rows:
        periods = Periods(*table.periods())
    else:
        kept = without_total_rows(table, summed, sum(series.values(), np.zeros(len(table))))
        table = table.keep(kept, "totals of other rows")
        series = {role: values[kept] for role, values in series.items()}
        periods = _checked_periods(table, source, summed, sum(series.values()) > 0)
    doubt_lost_years(whole, chosen, is_yearly=True)
    if source.unit is None and not source.count_rows:
        doubt_unit(table, [column for each in columns.parts.values() for column in each])
    return _by_year(table, source, series, periods)


def _checked_periods(
    table: Table, source: CatchSource, summed: list[int], has_catch: Any
) -> Periods:
    refuse_repeated_years(table, summed)
    periods = catch_periods(table, source.period)
    long = periods.last > periods.first
    if not long.any():
        doubt_stray_years(table)
        return periods
    labels = combined([0 * periods.first, *(groups_in(table, n).codes for n in summed)])
    refuse_overlaps(table, periods, labels, has_catch)
    if (long & has_catch).any():
        lines = numbered(table.unit, table.subset(long & has_catch).lines)
        table.choose(f"The catch of a period is spread evenly over its years ({lines}).")
    return periods


def _without_empty_ends(table: Table, columns: CatchColumns) -> Table:
    """A table shared with surveys may run on, before and after, with no catches."""
    every = [column for each in columns.parts.values() for column in each]
    every += [] if columns.total is None else [columns.total]
    for column in every:
        table.refuse_faults(column)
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
    if len(columns) > 1:
        shown = listed(table.headings[column].shown for column in columns)
        table.choose(f"Columns {shown} are added{'' if role == 'catch' else f' ({role})'}.")
    return total


def _catches_in(table: Table, source: CatchSource, column: int) -> Series:
    # Words such as "not reported" say what NA does.
    worded = {cell for cell in set(table.cells(column)) if _WORDS.fullmatch(cell)}
    has_figure = np.array([cell not in worded for cell in table.cells(column)])
    values = np.full(len(table), np.nan)
    values[has_figure] = table.subset(has_figure).numbers(
        column, missing=True, maximum=_LARGEST_CATCH
    )
    blank = np.array(
        [cell.lower() in BLANK or isinstance(cell, Merged) for cell in table.cells(column)]
    )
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
    beyond[np.abs(beyond) <= ROUNDING] = 0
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


def _from_sex_column(table: Table, catch: Series, are_animals: bool) -> dict[str, Series]:
    cells = table.text("sex", missing=True)
    known = {
        cell: "unknown"
        if is_missing(cell) or key(cell) in keys(*usual.TOTAL)
        else SEX_OF.get(key(cell))
        for cell in dict.fromkeys(cells)
    }
    strange = [cell for cell, sex in known.items() if sex is None]
    if are_animals and strange:
        table.choose(
            f"The sex is taken as unknown where it is {listed(map(quoted, strange), 'or')}."
        )
    else:
        problem = "{cell} is not a sex. Write male, female or unknown (or M, F or U)."
        table.refuse([known[cell] is None for cell in cells], table.require("sex"), problem)
    sexes = np.array([known[cell] or "unknown" for cell in cells])
    return {sex: np.where(sexes == sex, catch, 0.0) for sex in usual.SEXES}


def _by_year(
    table: Table, source: CatchSource, series: dict[str, Series], periods: Periods
) -> Catches:
    years = np.arange(periods.first.min(), periods.last.max() + 1)
    inside = (years >= (source.first_year or 0)) & (years <= (source.last_year or years[-1]))
    if not inside.any():
        raise table.error(f"no catch is left, as the table ends in {years[-1]}. Start earlier.")
    if source.unit not in (None, 1):
        table.choose(f"The catches are multiplied by {figure(source.unit or 1)}.")
    annual = {
        role: spread(periods, values * (source.unit or 1))[inside]
        for role, values in series.items()
    }
    if "male" in annual:
        annual["catch"] = annual["male"] + annual["female"] + annual["unknown"]
    total = "low" if "low" in annual else "catch"
    if "high" in annual:
        table.choose(
            f"The total is of the low series; the high adds up to {figure(annual['high'].sum())}."
        )
    filled = years[inside & (spread(periods, np.ones(len(table))) == 0)]
    clean = pd.DataFrame({"year": years[inside], **annual})
    reading = table.reading(clean, total, filled.tolist())
    high, male, female, unknown = map(annual.get, ("high", "male", "female", "unknown"))
    return Catches(years[inside], annual[total], high, male, female, unknown, reading, table)
