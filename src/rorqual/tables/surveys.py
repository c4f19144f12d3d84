"""Reads a table of abundance estimates. It returns what the file says; methods interpret it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from rorqual.size_limits import MAX_SURVEYS
from rorqual.tables import usual_names as usual
from rorqual.tables.cells import is_label
from rorqual.tables.commission import accepted_rows, is_commission_table
from rorqual.tables.names import key, keys
from rorqual.tables.reader import check_header, open_table
from rorqual.tables.reading import Reading
from rorqual.tables.selection import mixed_columns, refuse_mixture, select_where, select_years
from rorqual.tables.source import TableSource
from rorqual.tables.survey_columns import estimate_column
from rorqual.tables.table import Table, first_repeat
from rorqual.tables.uncertainty import Values, read_uncertainty
from rorqual.tables.wording import listed, numbered, quoted, runs

_TOTALS = keys("total", "totals", "sum", "combined", "pooled", "all areas")


class SurveySource(TableSource):
    """A table of estimates. `cv` is assumed for the rows that state no uncertainty."""

    cv: Annotated[float, Field(gt=0, le=3, allow_inf_nan=False)] | None = None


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
) -> Surveys:
    """`extra` maps the roles of optional columns of numbers to their other usual names."""
    table = open_table(source, label, by_year=True)
    check_header(table)
    table = select_where(table)
    table.year_column()
    extra = extra or {}
    extra_columns = {
        role: table.require(role, *names)
        for role, names in extra.items()
        if table.has(role, *names)
    }
    column = estimate_column(table)
    table = _one_series(table, column)
    every_year = set(table.years().tolist()) if len(table) else set()
    table = select_years(table) if len(table) else table
    table = table.subset(np.argsort(table.years(), kind="stable"))
    if len(table) > MAX_SURVEYS:
        raise table.error(
            f"the series has {len(table):,} estimates, and the limit is {MAX_SURVEYS:,}. "
            "Choose one series with the setting where."
        )

    def extras(rows: Table) -> dict[str, Values]:
        found = {role: rows.numbers(n, missing=True) for role, n in extra_columns.items()}
        return {role: found.get(role, np.full(len(rows), np.nan)) for role in extra}

    is_zero = table.numbers(column) == 0
    zero_rows = table.subset(is_zero)
    zeros = ZeroEstimates(zero_rows.years(), zero_rows.lines, extras(zero_rows))
    used = (
        table if zeros_are_data else table.keep(~is_zero, 'an estimate of 0, read as "no survey"')
    )
    if not len(used):
        reasons = [why for why, lines in table.log.unused.items() if lines]
        raise table.error(
            f"no estimate is left to use (rows left out: {listed(reasons)}). Choose other rows."
        )
    if is_zero.any() and not zeros_are_data and is_zero.sum() < len(used):
        table.warn(
            f'the estimate of 0 for {runs(zeros.years.tolist())} is read as "no survey", and is '
            "not used. Leave the cell empty if that is right."
        )
    positive = table.subset(~is_zero)
    years, estimates = positive.years(), positive.numbers(column)
    cv, given = read_uncertainty(positive, estimates, source.cv, uncertainty_required)
    _check_repeats(positive, estimates)

    clean = pd.DataFrame({"year": used.years(), "estimate": used.numbers(column)})
    clean.loc[clean["estimate"] > 0, "cv"] = cv
    clean = clean.assign(**{role: extras(used)[role] for role in extra_columns})
    left_out = frozenset((every_year | set(zeros.years.tolist())) - set(years.tolist()))
    reading = used.reading(clean, "estimate")
    return Surveys(
        years, estimates, cv, given, positive.lines, extras(positive), zeros, left_out, reading
    )


def _one_series(table: Table, estimate: int) -> Table:
    """The rows that hold an estimate, all of them for one stock."""
    for column, labels in mixed_columns(table, usual.SERIES).items():
        if column != estimate and not _is_quantity(table, column):
            refuse_mixture(table, column, labels)
    if from_commission := is_commission_table(table):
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
            "above and below it are read as one. If they are not comparable, keep them apart."
        )
    table = table.keep(values >= 0, "no estimate")
    for column, methods in mixed_columns(table, () if from_commission else usual.METHOD).items():
        heading = table.headings[column]
        table.warn(
            f"estimates with different values of {heading.shown} ({listed(map(quoted, methods))}) "
            "are read as one series. If they are not comparable, choose one, as in "
            f"{table.setting('where', {heading.name: methods[0]})}."
        )
    return table


def _is_quantity(table: Table, column: int) -> bool:
    """Tells an area in square miles from areas numbered 1, 2 and 3."""
    return table.is_numeric(column) and any(len(cell) > 2 for cell in table.cells(column))


def _check_repeats(table: Table, estimates: Values) -> None:
    years = table.years().tolist()
    if repeat := first_repeat(list(zip(years, estimates.tolist(), strict=True))):
        raise table.error(
            f"the same estimate for {years[repeat[0]]} comes twice, and would count double. "
            "Remove one row.",
            row=repeat,
        )
    shared = [year for year, following in pairwise(years) if year == following]
    for column in table.data_columns() if shared else ():
        cells = table.cells(column)
        is_total = np.array([key(cell) in _TOTALS for cell in cells])
        table.refuse(
            is_total & np.isin(years, np.array(years)[~is_total]),
            column,
            "{cell} would be fitted together with its own parts. Choose it or them with the "
            "setting where.",
        )
    if shared:
        table.choose(f"There is more than one estimate for {runs(shared)}, and each is used.")
