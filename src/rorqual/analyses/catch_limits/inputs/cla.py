"""A stock's catches and surveys for the Catch Limit Algorithm, from tables or from CLC.DAT."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from rorqual.analyses.catch_limits.inputs.commission.data import read_data_file
from rorqual.analyses.catch_limits.inputs.settings import LimitSettings, Read, refuse_together
from rorqual.analyses.catch_limits.inputs.tuning import read_tuning
from rorqual.analyses.catch_limits.method.cla.adjustments import Sexes, recent_sexes
from rorqual.analyses.catch_limits.method.cla.advice import Request
from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers
from rorqual.settings.decoding import read_text
from rorqual.settings.reading import Scenario
from rorqual.tables.catches import Catches, CatchSource, read_catches
from rorqual.tables.correlation import read_correlation
from rorqual.tables.surveys import Surveys, read_surveys
from rorqual.tables.wording import figure, runs

MAX_HISTORY_YEARS = 1000
_SEX_RATIO_YEARS = 5
_HEADING = re.compile(r"\W*year[^\w\n][^\d\n]+\s*", re.IGNORECASE)
_LONGEST_HEADING = 200  # bytes
_FEWEST_WHALES, _MOST_WHALES = 1e-6, 1e9
_LEAST_CV, _GREATEST_CV = 1e-4, 100.0
_MULTIPLIER = {"multiplier": ("poisson_multiplier",)}


def read_cla(scenario: Scenario, settings: LimitSettings) -> Read[Request]:
    tuning = read_tuning(scenario, settings)
    if settings.data_file is not None:
        others = ("catches", "surveys", "correlation", "year", "sex_ratio_years")
        refuse_together(scenario, "data_file", others, "which holds the year and all the data")
        return _from_data_file(scenario.path(settings.data_file), settings, tuning)
    if settings.catches is None or settings.surveys is None or settings.year is None:
        needed = ("catches", "surveys", "year")
        raise scenario.error(
            next(key for key in needed if key not in scenario.values),
            "this is missing. The Catch Limit Algorithm needs {}, {} and {}, or a CLC.DAT "
            "file.".format(*(scenario.setting(key) for key in needed)),
        )
    catches = _read_catches(settings.catches, settings.year)
    surveys = read_surveys(settings.surveys, extra=_MULTIPLIER, zeros_are_data=True)
    readings = {"Catches": catches.reading, "Surveys": surveys.reading}
    zero_multipliers, log_sds = _multipliers(surveys), surveys.log_se(cv_is_log_se=True)
    every_year = np.concatenate([surveys.years, surveys.zeros.years])
    cut = settings.surveys.setting("last_year", settings.year - 1)
    _check_survey_years(surveys.reading.origin, every_year, settings.year, f" (as with {cut})")
    _check_range(surveys.reading.origin, surveys.years, log_sds, "CV", _LEAST_CV, _GREATEST_CV)
    correlation = np.eye(log_sds.size)
    if settings.correlation is not None:
        correlation, readings["Correlation"] = read_correlation(settings.correlation, surveys)
    past = catches.years < settings.year
    data = StockData(
        settings.year,
        catches.years[past],
        catches.total[past],
        surveys.years,
        surveys.estimates,
        np.linalg.inv(correlation) / np.outer(log_sds, log_sds),
        surveys.zeros.years,
        zero_multipliers,
    )
    _check_sizes(catches.reading.origin, surveys.reading.origin, data)
    sexes = _sexes(scenario, settings, catches, np.flatnonzero(past))
    read = Read(Request(data, tuning, True, sexes, settings.other_deaths))
    for label, reading in readings.items():
        read.add(label, reading)
    read.warnings.extend(_catch_warnings(catches.years, catches.total, data.year))
    if "multiplier" in surveys.reading.columns and (
        blank := surveys.reading.unused_rows.get("no estimate")
    ):
        read.warnings.append(
            f"{surveys.reading.origin}: {surveys.reading.unit} {runs(blank)}: there is no "
            "estimate, so no survey is counted. If a survey saw nothing, write 0 as its estimate."
        )
    read.notes.append(
        "Each CV is taken, unconverted, as the standard deviation of the log estimate."
    )
    return read


def _read_catches(source: CatchSource, year: int) -> Catches:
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


def _from_data_file(path: Path, settings: LimitSettings, tuning: Tuning) -> Read[Request]:
    file, origin = read_data_file(path), str(path)
    _check_survey_years(origin, np.concatenate([file.survey_years, file.zero_years]), file.year)
    cvs = file.information.diagonal() ** -0.5
    _check_range(origin, file.survey_years, cvs, "CV implied", _LEAST_CV, _GREATEST_CV)
    with np.errstate(over="ignore"):
        scaled = (file.information * np.outer(cvs, cvs)).clip(-2, 2)
    if cvs.size and np.linalg.eigvalsh(scaled)[0] < 1e-10:
        raise InputError(
            "the information matrix is not positive definite. Look for a mistyped value.",
            place=origin,
        )
    past = file.catch_years < file.year
    data = StockData(
        file.year,
        file.catch_years[past],
        file.catches[past],
        file.survey_years,
        file.estimates,
        file.information,
        file.zero_years,
        file.zero_multipliers,
    )
    _check_sizes(origin, origin, data)
    read = Read(
        Request(data, tuning, file.applies_phase_out, None, settings.other_deaths), name=file.name
    )
    read.warnings.extend(_catch_warnings(file.catch_years, file.catches, file.year))
    if cvs.size and cvs.min() > 1:
        read.warnings.append(
            f"The information matrix implies CVs of {cvs.min():.2g} and more. If {path.name} holds "
            "covariances or CVs, give the inverse of the covariance matrix instead."
        )
    read.notes.append(
        f"{origin} gave catches totalling {figure(file.catches.sum())}, {cvs.size} positive and "
        f"{file.zero_years.size} zero estimates. The CVs shown follow from its information matrix."
    )
    read.inputs["Catches"] = pd.DataFrame({"year": file.catch_years, "catch": file.catches})
    surveys = {"year": file.survey_years, "estimate": file.estimates, "cv": data.log_sds}
    read.inputs["Surveys"] = pd.DataFrame(surveys)
    if file.zero_years.size:
        zeros = {"year": file.zero_years, "multiplier": file.zero_multipliers}
        read.inputs["Zero estimates"] = pd.DataFrame(zeros)
    return read


def _multipliers(surveys: Surveys) -> Floats:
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


def _check_survey_years(origin: str, years: Integers, year: int, how: str = "") -> None:
    if not years.size:
        raise InputError("there is no survey. Give at least one estimate.", place=origin)
    if (late := years[years >= year]).size:
        raise InputError(
            f"the survey of {runs(late.tolist())} is not before {year}, the year of the "
            f"limit. Leave it out{how}, or ask for the limit of {late.max() + 1} or later.",
            place=origin,
        )
    distinct, counts = np.unique(years, return_counts=True)
    if (repeated := distinct[counts > 1]).size:
        raise InputError(
            f"there is more than one estimate for {runs(repeated.tolist())}, and the "
            "algorithm takes one a year. Keep one, or combine them.",
            place=origin,
        )


def _check_sizes(catches_origin: str, surveys_origin: str, data: StockData) -> None:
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


def _catch_warnings(years: Integers, catches: Floats, year: int) -> Iterator[str]:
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


def _sexes(
    scenario: Scenario, settings: LimitSettings, catches: Catches, past: Integers
) -> Sexes | None:
    window = _SEX_RATIO_YEARS if settings.sex_ratio_years is None else settings.sex_ratio_years
    sexes = None
    if catches.female is not None and catches.male is not None:
        sexes = recent_sexes(catches.years[past], catches.female[past], catches.male[past], window)
    if sexes is None and settings.sex_ratio_years:
        raise scenario.error(
            "sex_ratio_years",
            f"{catches.reading.origin} has no catches by sex. Give it columns male and female, or "
            "remove this setting.",
        )
    return sexes
