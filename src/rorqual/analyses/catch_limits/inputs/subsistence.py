"""The surveys, catches and need of the Commission's Strike Limit Algorithms."""

import math

import numpy as np

from rorqual.analyses.catch_limits.inputs.records import (
    UNCONVERTED,
    as_series,
    catch_warnings,
    check_survey_years,
    read_estimates,
    read_one_series,
    refuse_repeated_years,
    refuse_zeros,
)
from rorqual.analyses.catch_limits.inputs.settings import LimitSettings, Read, require, table_source
from rorqual.analyses.catch_limits.method import interim
from rorqual.analyses.catch_limits.method.gray_whale.request import (
    BLOCK_YEARS,
    FIRST_YEAR,
    GrayWhaleRequest,
)
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.tables.catches import CatchSource
from rorqual.tables.surveys import Surveys, SurveySource
from rorqual.tables.wording import figure


def read_interim(scenario: Scenario, settings: LimitSettings) -> Read[interim.InterimRequest]:
    require(scenario, ("surveys", "year"), "The interim Strike Limit Algorithm")
    assert settings.year is not None
    surveys = _read_surveys(scenario, settings.year)
    if not settings.weighted:
        refuse_repeated_years(
            surveys.reading.origin, surveys.years[surveys.years == surveys.years[-1]]
        )
    need = math.inf if settings.need is None else settings.need
    block_years = settings.block_years or interim.BLOCK_YEARS
    series = as_series(surveys)
    read = Read(interim.InterimRequest(settings.year, series, settings.weighted, need, block_years))
    read.add("Surveys", surveys.reading)
    read.notes.append(UNCONVERTED)
    return read


def read_gray_whale(scenario: Scenario, settings: LimitSettings) -> Read[GrayWhaleRequest]:
    require(scenario, ("catches", "surveys", "year", "need"), "The Gray Whale algorithm")
    year, need = settings.year, settings.need
    assert year is not None
    assert need is not None
    if year <= FIRST_YEAR + BLOCK_YEARS:
        raise scenario.error(
            "year", f"the algorithm starts in {FIRST_YEAR}. Give {FIRST_YEAR + 6} or later."
        )
    catches = read_one_series(table_source(scenario, "catches", CatchSource), year)
    surveys = _read_surveys(scenario, year)
    refuse_repeated_years(surveys.reading.origin, surveys.years)
    if surveys.years[0] <= FIRST_YEAR:
        raise InputError(
            f"the survey of {surveys.years[0]} is not after {FIRST_YEAR}, when the algorithm "
            "starts. Leave it out.",
            place=surveys.reading.origin,
        )
    used = (catches.years >= FIRST_YEAR) & (catches.years < year)
    history = np.zeros(year - FIRST_YEAR)
    history[catches.years[used] - FIRST_YEAR] = catches.total[used]
    read = Read(GrayWhaleRequest(year, history, as_series(surveys), need))
    read.add("Catches", catches.reading)
    read.add("Surveys", surveys.reading)
    read.warnings.extend(catch_warnings(catches.years, catches.total, year))
    if earlier := catches.total[catches.years < FIRST_YEAR].sum():
        read.notes.append(f"The rule ignores the {figure(earlier)} caught before {FIRST_YEAR}.")
    return read


def _read_surveys(scenario: Scenario, year: int) -> Surveys:
    source = table_source(scenario, "surveys", SurveySource)
    surveys = read_estimates(source)
    refuse_zeros(surveys, "a Strike Limit Algorithm has no rule for that")
    check_survey_years(surveys.reading.origin, surveys.years, year, source)
    return surveys
