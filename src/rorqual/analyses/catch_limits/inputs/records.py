"""The catches and surveys that a rule is given, and the checks that they must pass."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers
from rorqual.settings.decoding import read_text
from rorqual.tables.catches import Catches, CatchSource, read_catches
from rorqual.tables.surveys import Surveys, SurveySource, read_surveys
from rorqual.tables.wording import runs

MAX_HISTORY_YEARS = 1000
UNCONVERTED = "Each CV is taken, unconverted, as the standard deviation of the log estimate."
_HEADING = re.compile(r"\W*year[^\w\n][^\d\n]+\s*", re.IGNORECASE)
_LONGEST_HEADING = 200  # bytes
_FEWEST_WHALES, _MOST_WHALES = 1e-6, 1e9
_LEAST_CV, _GREATEST_CV = 1e-4, 100.0
_MULTIPLIER = {"multiplier": ("poisson_multiplier",)}


def read_one_series(source: CatchSource, year: int) -> Catches:
    if _is_heading_alone(source.file):
        none = read_catches(CatchSource(file=pd.DataFrame({"year": [year - 1], "catch": [0]})))
        origin = str(source.file) if isinstance(source.file, Path) else none.reading.origin
        return replace(none, reading=replace(none.reading, origin=origin, rows=0))
    catches = read_catches(source)
    if catches.high is not None:
        raise InputError(
            f"the algorithm takes one catch series, not a range. Choose "
            f"one, as in {source.setting('columns', {'catch': 'NAME'})}.",
            place=catches.reading.origin,
        )
    return catches


def _is_heading_alone(table: Path | pd.DataFrame) -> bool:
    """That is how the catches of a stock never hunted are listed. Other readers refuse it."""
    if isinstance(table, pd.DataFrame):
        return len(table) == 0 and len(table.columns) > 1
    with suppress(InputError, OSError):
        if table.is_file() and table.stat().st_size < _LONGEST_HEADING:
            return _HEADING.fullmatch(read_text(table)) is not None
    return False


def read_estimates(source: SurveySource) -> Surveys:
    """A zero is a survey that saw nothing, which may have a Poisson multiplier."""
    surveys = read_surveys(source, extra=_MULTIPLIER, zeros_are_data=True)
    reading = surveys.reading
    if "multiplier" in reading.columns and (blank := reading.unused_rows.get("no estimate")):
        reading.warnings.append(
            f"{reading.origin}: {reading.unit} {runs(blank)}: there is no estimate, so no survey "
            "is counted. If a survey saw nothing, write 0 as its estimate."
        )
    check_cvs(reading.origin, surveys.years, surveys.log_se(cv_is_log_se=True))
    return surveys


def as_series(surveys: Surveys) -> Series:
    """The positive estimates and the zeros together."""
    none, unknown = np.zeros(surveys.zeros.years.size), np.full(surveys.years.size, np.nan)
    years = np.r_[surveys.years, surveys.zeros.years]
    columns = (
        np.r_[surveys.estimates, none],
        np.r_[surveys.log_se(cv_is_log_se=True), none + np.nan],
        np.r_[unknown, multipliers(surveys)],
    )
    order = years.argsort(kind="stable")
    return Series(years[order], *(column[order] for column in columns))


def refuse_zeros(surveys: Surveys, why: str) -> None:
    for year, line in zip(surveys.zeros.years, surveys.zeros.lines, strict=True):
        raise InputError(
            f"the estimate for {year} is zero, and {why}. If there was no survey, remove the row.",
            place=f"{surveys.reading.origin}: {surveys.reading.unit} {line}",
        )


def check_cvs(origin: str, years: Integers, cvs: Floats, what: str = "CV") -> None:
    _check_range(origin, years, cvs, what, _LEAST_CV, _GREATEST_CV)


def multipliers(surveys: Surveys) -> Floats:
    zeros, reading = surveys.zeros, surveys.reading
    for year, line, multiplier in zip(
        zeros.years, zeros.lines, zeros.extra["multiplier"], strict=True
    ):
        if not multiplier > 0:
            raise InputError(
                f"the estimate for {year} is zero. Does "
                "that mean no survey, or a survey that saw nothing? If there was no survey, remove "
                "the row. If nothing was seen, give its Poisson multiplier (the estimate that one "
                "sighting would have made) in a column named multiplier.",
                place=f"{reading.origin}: {reading.unit} {line}",
            )
    return zeros.extra["multiplier"]


def check_survey_years(
    origin: str, years: Integers, year: int, source: SurveySource | None = None
) -> None:
    if not years.size:
        raise InputError("there is no survey. Give at least one estimate.", place=origin)
    if (late := years[years >= year]).size:
        how = f" (as with {source.setting('last_year', year - 1)})" if source else ""
        raise InputError(
            f"the survey of {runs(late.tolist())} is not before {year}, the year of the "
            f"limit. Leave it out{how}, or ask for the limit of {late.max() + 1} or later.",
            place=origin,
        )


def refuse_repeated_years(origin: str, years: Integers) -> None:
    distinct, counts = np.unique(years, return_counts=True)
    if (repeated := distinct[counts > 1]).size:
        raise InputError(
            f"there is more than one estimate for {runs(repeated.tolist())}, and the "
            "algorithm takes one a year. Keep one, or combine them.",
            place=origin,
        )


def check_sizes(catches_origin: str, surveys_origin: str, data: StockData) -> None:
    bounds, caught = (_FEWEST_WHALES, _MOST_WHALES), data.catches > 0
    _check_range(catches_origin, data.catch_years[caught], data.catches[caught], "catch", *bounds)
    _check_range(surveys_origin, data.survey_years, data.estimates, "estimate", *bounds)
    _check_range(surveys_origin, data.zero_years, data.zero_multipliers, "multiplier", *bounds)
    if data.history.size > MAX_HISTORY_YEARS:
        raise InputError(
            f"the first catch is {data.history.size:,} years before {data.year}, "
            f"and the limit is {MAX_HISTORY_YEARS:,}. Check the years.",
            place=catches_origin,
        )


def _check_range(
    origin: str, years: Integers, values: Floats, what: str, low: float, high: float
) -> None:
    for row in np.flatnonzero((values < low) | (values > high))[:1]:
        raise InputError(
            f"the {what} for {years[row]} is {values[row]:g}. "
            f"Give a value from {low:g} to {high:g}.",
            place=origin,
        )


def catch_warnings(years: Integers, catches: Floats, year: int) -> Iterator[str]:
    if (late := years[(years >= year) & (catches > 0)]).size:
        yield (
            f"The catches of {runs(late.tolist())} are not used: the limit for {year} rests on "
            "earlier years alone. If you want the next limit, ask for a later year."
        )
    if catches.any() and (unstated := range(years.max() + 1, year)):
        yield (
            f"The catches end in {years.max()}, so none is counted for {runs(unstated)}. Add "
            f"them, or a 0 for {year - 1} if there were none."
        )
