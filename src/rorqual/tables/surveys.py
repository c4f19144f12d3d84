"""Reads a table of abundance estimates. It returns what the file says; methods interpret it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rorqual.errors import InputError
from rorqual.size_limits import MAX_SURVEYS
from rorqual.tables.cells import is_label
from rorqual.tables.checks.captions import doubt_unit, names_a_rate, part_counted
from rorqual.tables.checks.gaps import doubt_lost_years
from rorqual.tables.checks.labels import combined, groups_in
from rorqual.tables.checks.periods import find_end_column
from rorqual.tables.checks.series import doubt_series, label_columns, refuse_named_series
from rorqual.tables.checks.total_rows import without_total_rows
from rorqual.tables.commission import accepted_rows, is_commission_table
from rorqual.tables.reader import check_header, open_table
from rorqual.tables.reading import Reading
from rorqual.tables.selection import select_where, select_years
from rorqual.tables.survey_columns import estimate_column
from rorqual.tables.survey_source import SurveySource
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.uncertainty import Values, read_uncertainty
from rorqual.tables.wording import figure, listed, numbered, quoted, runs

__all__ = ["SurveySource", "Surveys", "ZeroEstimates", "read_surveys", "surveys_in"]

_FEWEST_IN_A_STOCK = 5
_PART_ADVICE = "Scale them up to the whole stock, with the error of that scaling."


@dataclass(frozen=True, eq=False)
class ZeroEstimates:
    """Rows whose estimate is 0, which may mean "no survey" or "nothing seen"."""

    years: NDArray[np.int64]
    lines: list[int]
    extra: dict[str, Values]


@dataclass(frozen=True, eq=False)
class Surveys:
    """The positive estimates, in order of year."""

    years: NDArray[np.int64]
    estimates: Values
    cv: Values  # as given, or the equivalent of what was; NaN if none was and none is required
    given: list[str]  # for each row: "cv", "se", "log_se", "interval" or ""
    lines: list[int]
    extra: dict[str, Values]
    zeros: ZeroEstimates
    years_left_out: frozenset[int]  # of the file's rows that are not used
    reading: Reading
    part: str = ""  # a clause on the part of the stock that the table says it counts

    @property
    def se(self) -> Values:
        return self.cv * self.estimates

    def log_se(self, cv_is_log_se: bool = False) -> Values:
        """The standard error of each log estimate: √ln(1 + CV²), or else the CV unconverted.

        A row that gave `log_se` or an interval is on the log scale already, so keeps its value.
        """
        unconverted = cv_is_log_se & np.isin(self.given, ["cv", "se"])
        return np.where(unconverted, self.cv, np.sqrt(np.log1p(self.cv**2)))


def read_surveys(
    source: SurveySource,
    label: str = "surveys",
    *,
    extra: Mapping[str, Sequence[str]] | None = None,
    uncertainty_required: bool = True,
    zeros_are_data: bool = False,
    of_whole_stock: bool = True,
) -> Surveys:
    """`extra` maps the roles of optional columns of numbers to their other usual names.

    If the estimates are to be `of_whole_stock`, a table that names a part of it raises a doubt.
    """
    table = open_table(source, label, by_year=True)
    return surveys_in(table, source, extra, uncertainty_required, zeros_are_data, of_whole_stock)


def surveys_in(
    whole: Table,
    source: SurveySource,
    extra: Mapping[str, Sequence[str]] | None = None,
    uncertainty_required: bool = True,
    zeros_are_data: bool = False,
    of_whole_stock: bool = True,
) -> Surveys:
    check_header(whole)
    table = select_where(whole)
    find_end_column(table, beside_year=False)
    extra = extra or {}
    extra_columns = {
        role: table.require(role, *names)
        for role, names in extra.items()
        if table.has(role, *names)
    }
    for each in source.sum_over or []:
        table.use("sum_over", table.locate(each, table.setting("sum_over", source.sum_over)))
    column = estimate_column(table)
    if not is_commission_table(table):
        doubt_lost_years(whole, table, is_yearly=False)
    table = _with_estimates(table, column)
    every_year = set(table.years().tolist()) if len(table) else set()
    table = _one_series(table, column)

    def extras(rows: Table) -> dict[str, Values]:
        found = {role: rows.numbers(n, missing=True) for role, n in extra_columns.items()}
        return {role: found.get(role, np.full(len(rows), np.nan)) for role in extra}

    is_zero = table.numbers(column) == 0
    if source.sum_over:  # an area in which nothing was seen adds nothing
        is_zero = ~np.isin(table.years(), table.years()[~is_zero])
    zero_rows = table.subset(is_zero)
    zeros = ZeroEstimates(zero_rows.years(), zero_rows.lines, extras(zero_rows))
    used = table if zeros_are_data else _without_zeros(table, is_zero)
    positive = table.subset(table.numbers(column) > 0)
    estimates = positive.numbers(column)
    cv, given = read_uncertainty(positive, estimates, source, uncertainty_required)
    _check_repeats(positive, estimates)
    if len(positive) and not is_commission_table(table):
        doubt_series(positive, estimates, cv)
    part = _check_captions(table, source, column, of_whole_stock)

    clean = pd.DataFrame({"year": used.years(), "estimate": used.numbers(column)})
    clean.loc[clean["estimate"] > 0, "cv"] = cv
    clean = clean.assign(**extras(used), line=used.lines)
    clean.loc[clean["estimate"] > 0, "given"] = pd.Series(given, clean.index[clean["estimate"] > 0])
    if source.sum_over:
        clean = _added_by_year(used, clean)
    clean["estimate"] *= source.unit or 1
    seen = clean[clean["estimate"] > 0]
    left_out = frozenset((every_year | set(zeros.years.tolist())) - set(seen["year"]))
    return Surveys(
        years=seen["year"].to_numpy(copy=True),
        estimates=seen["estimate"].to_numpy(copy=True),
        cv=seen["cv"].to_numpy(float, copy=True),
        given=seen["given"].tolist(),
        lines=seen["line"].tolist(),
        extra={role: seen[role].to_numpy(copy=True) for role in extra},
        zeros=zeros,
        years_left_out=left_out,
        reading=used.reading(clean[["year", "estimate", "cv", *extra_columns]], "estimate"),
        part=part,
    )


def _with_estimates(table: Table, estimate: int) -> Table:
    """The rows that hold an estimate, all of them for one stock."""
    refuse_named_series(table, estimate)
    if is_commission_table(table):
        table = accepted_rows(table)
    values = table.numbers(estimate, missing=True)
    table.refuse(
        (values < 0) & (values != -1),
        estimate,
        "an estimate of {cell} is negative. Correct it, or leave the cell empty for no survey.",
    )
    if inner := [
        row.line for row in table.rows if len(row.filled) == 1 and is_label(row.filled[0])
    ]:
        table.warn(
            f"the text on {numbered(table.unit, inner)} may head another series, but the rows "
            "above and below it are read as one. If they are not comparable, keep them apart.",
            "series",
        )
    return table.keep(values >= 0, "no estimate")


def _one_series(table: Table, estimate: int) -> Table:
    """The rows of the years chosen, in order, and none of them a total of others."""
    if not len(table):
        raise _nothing_left(table)
    table = select_years(table)
    table = table.subset(np.argsort(table.years(), kind="stable"))
    if len(table) > MAX_SURVEYS:
        raise table.error(
            f"the series has {len(table):,} estimates, and the limit is {MAX_SURVEYS:,}. "
            "Choose one series with the setting where."
        )
    first, last = table.periods()
    if (long := last > first).any():
        lines = numbered(table.unit, table.subset(long).lines)
        table.choose(f"A survey that spans several years counts as its middle year ({lines}).")
    if len(np.unique(table.years())) == len(table):
        return table
    summed = table.log.used.get("sum_over", [])
    values = table.numbers(estimate)
    kept = without_total_rows(table, label_columns(table), values, within=summed, rough=True)
    return table.keep(kept, "totals of other rows")


def _nothing_left(table: Table) -> InputError:
    reasons = [why for why, lines in table.log.unused.items() if lines]
    return table.error(
        f"no estimate is left to use (rows left out: {listed(reasons)}). Choose other rows."
    )


def _without_zeros(table: Table, is_zero: NDArray[np.bool_]) -> Table:
    used = table.keep(~is_zero, 'an estimate of 0, read as "no survey"')
    if not len(used):
        raise _nothing_left(table)
    if 0 < is_zero.sum() < len(used):
        table.warn(
            f'the estimate of 0 for {runs(table.years()[is_zero].tolist())} is read as "no '
            'survey", and is not used. Leave the cell empty if that is right.',
            "gaps",
        )
    return used


def _check_repeats(table: Table, estimates: Values) -> None:
    years, summed = table.years(), table.log.used.get("sum_over", [])
    if summed and len(table):
        places = combined([years, *(groups_in(table, column).codes for column in summed)])
        if repeat := first_repeat(places.tolist()):
            raise table.error(
                f"both are for {years[repeat[0]]} and the same {table.shown(summed)}, so adding "
                "them would count those animals twice. Choose one with the setting where.",
                row=repeat,
            )
        return
    if repeat := first_repeat(list(zip(years.tolist(), estimates.tolist(), strict=True))):
        raise table.error(
            f"the same estimate for {years[repeat[0]]} comes twice, and would count double. "
            "Remove one row, or choose one series with the setting where.",
            row=repeat,
        )
    if shared := [year for year, following in pairwise(years.tolist()) if year == following]:
        table.choose(f"There is more than one estimate for {runs(shared)}, and each is used.")


def _check_captions(table: Table, source: SurveySource, column: int, of_whole_stock: bool) -> str:
    """Returns a clause on why the table may not count the whole stock, if there is a reason."""
    if source.unit is None:
        doubt_unit(table, [column])
    elif source.unit != 1:
        table.choose(f"The estimates are multiplied by {figure(source.unit)}.")
    largest = table.numbers(column).max(initial=0) * (source.unit or 1)
    if found := part_counted(table, column):
        part = f"the words {quoted(found[1])} suggest a count of {found[0]} alone"
    elif 0 < largest < _FEWEST_IN_A_STOCK or names_a_rate(table, column):
        part = f"column {table.headings[column].shown} looks like a density or a rate"
    else:
        return ""
    if of_whole_stock:
        table.warn(
            f"{part}, but the estimates are used for the whole stock. {_PART_ADVICE}", "part"
        )
    return part


def _added_by_year(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """The areas of each year as one estimate. Their errors are taken as independent."""
    summed = table.log.used["sum_over"]
    areas = combined(groups_in(table, column).codes for column in summed)
    years = rows.assign(
        variance=(rows["cv"] * rows["estimate"]).where(rows["estimate"] > 0, 0) ** 2
    )
    by_year = years.groupby("year")
    added = by_year.first()
    added["estimate"] = by_year["estimate"].sum()
    added["cv"] = np.sqrt(by_year["variance"].agg(_strict_sum)) / added["estimate"]
    added.loc[by_year.size() > 1, "given"] = "cv"
    table.choose(
        f"Estimates of one year that differ in {table.shown(summed)} are added, and so are their "
        "variances."
    )
    if lacking := added.index[by_year.size() <= areas.max()].tolist():
        table.warn(
            f"not every {table.shown(summed)} has an estimate for {runs(lacking)}, so that sum "
            "covers less of the stock than the others. Keep the areas or the years that are "
            "complete, with the setting where.",
            "gaps",
        )
    return added.reset_index()


def _strict_sum(values: "pd.Series[float]") -> float:
    return float(values.sum(skipna=False))
