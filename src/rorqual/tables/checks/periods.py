"""Rows that stand for several years."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rorqual.tables import usual_names as usual
from rorqual.tables.cells import is_year
from rorqual.tables.checks.labels import Codes, glance
from rorqual.tables.names import is_year_heading
from rorqual.tables.table import Table
from rorqual.tables.wording import runs

_USUAL_STEPS = (5, 10, 20, 25, 50)
_END_WORDS = {"to", "end", "last", "until", "through", "til", "hasta", "fin", "bis"}


class Periods(NamedTuple):
    first: NDArray[np.int64]
    last: NDArray[np.int64]


def find_end_column(table: Table, *, beside_year: bool) -> None:
    """Notes a column of the years in which periods end, right after that of their starts.

    Without `beside_year`, a column headed plainly as the year speaks for itself.
    """
    start = table.year_column()
    if table.named("end_year") is not None:
        table.require("end_year")
        return
    end, counts = start + 1, table.matching(*usual.CATCH, *usual.TOTAL, *usual.ESTIMATE)
    if end not in table.unused_columns() or end in counts or end in table.taken():
        return
    if not any(table.is_numeric(column) for column in table.unused_columns() if column != end):
        return
    if is_year_heading(table.names[start]) and not beside_year:
        return
    if not all(map(is_year, {*table.cells(start), *table.cells(end)})):
        return
    first, last = np.unique([glance(table, start), glance(table, end)], axis=1)
    in_turn = len(first) > 1 and (last[:-1] <= first[1:]).all()
    if (last >= first).all() and (in_turn or _END_WORDS & set(table.headings[end].words)):
        table.use("end_year", end)


def catch_periods(table: Table, period: int | None) -> Periods:
    """The years over which each row's catch is spread."""
    first, last = table.periods()
    starts = np.unique(first)
    if period is not None and (last > first).any():
        setting = table.setting("period", period)
        raise table.error(f"{setting} is not needed: the rows give their own periods. Remove it.")
    if period is not None:
        steps = np.diff(starts)
        lengths = np.minimum(np.append(steps, steps[-1:] if steps.size else period), period)
        return Periods(first, first + lengths[np.searchsorted(starts, first)] - 1)
    if (last == first).all():
        _doubt_steps(table, starts)
    elif (
        len(starts) > 1 and np.isin(last[last < last.max()], starts).all() and (last > first).all()
    ):
        table.choose("Each period is taken to end where the next begins.")
        last = np.where(np.isin(last, starts), last - 1, last)
    return Periods(first, last)


def refuse_overlaps(table: Table, periods: Periods, series: Codes, has_catch: np.ndarray) -> None:
    """A period's total beside the rows of its own years would count them twice."""
    first, last = periods
    rows = np.flatnonzero(has_catch)
    rows = rows[np.lexsort((-last[rows], first[rows], series[rows]))]
    before, after = rows[:-1], rows[1:]
    for at in np.flatnonzero((series[before] == series[after]) & (first[after] <= last[before]))[
        :1
    ]:
        raise table.error(
            f"both cover {first[after[at]]}, so its catch may be counted twice. Correct the years "
            "or, if one row is a total of others, start it with #.",
            row=tuple(sorted((int(before[at]), int(after[at])))),
        )


def spread(periods: Periods, values: NDArray[np.float64]) -> NDArray[np.float64]:
    """One value a year from the first to the last, with each row's shared evenly among its own."""
    start = periods.first.min()
    annual = np.zeros(periods.last.max() - start + 1)
    single = periods.first == periods.last
    np.add.at(annual, periods.first[single] - start, values[single])
    for row in np.flatnonzero(~single):
        first, last = periods.first[row] - start, periods.last[row] - start
        annual[first : last + 1] += values[row] / (last - first + 1)
    return annual


def _doubt_steps(table: Table, years: NDArray[np.int64]) -> None:
    """Rows at steps of five or ten years are seldom the only years with a catch."""
    steps = np.diff(years)
    for step in _USUAL_STEPS:
        even = steps == step
        is_whole = len(steps) > 1 and even.all()
        if is_whole or (even[:-2] & even[1:-1] & even[2:]).any():
            table.warn(
                f"the rows for {runs([*years[:-1][even], *years[1:][even]])} are {step} years "
                "apart, and are read as single years with no catch between. If each is the total "
                f"of the years up to the next row, give {table.setting('period', step, 1)}. If "
                "not, set period to 1.",
            )
            return
