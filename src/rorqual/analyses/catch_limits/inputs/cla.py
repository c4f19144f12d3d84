"""A stock's catches and surveys for the Catch Limit Algorithm, from tables or from CLC.DAT."""

from pathlib import Path

import numpy as np
import pandas as pd

from rorqual.analyses.catch_limits.inputs.commission.data import read_data_file
from rorqual.analyses.catch_limits.inputs.records import (
    UNCONVERTED,
    catch_warnings,
    check_cvs,
    check_sizes,
    check_survey_years,
    multipliers,
    read_estimates,
    read_one_series,
    refuse_repeated_years,
)
from rorqual.analyses.catch_limits.inputs.settings import (
    LimitSettings,
    Read,
    refuse_together,
    require,
    table_source,
    whole_stock_deaths,
)
from rorqual.analyses.catch_limits.inputs.tuning import read_tuning
from rorqual.analyses.catch_limits.method.cla.adjustments import Sexes, recent_sexes
from rorqual.analyses.catch_limits.method.cla.advice import Request
from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.errors import InputError
from rorqual.kernels.arrays import Integers
from rorqual.settings.reading import Scenario
from rorqual.tables.catches import Catches, CatchSource
from rorqual.tables.correlation import read_correlation
from rorqual.tables.source import TableSource
from rorqual.tables.surveys import SurveySource
from rorqual.tables.wording import figure

SEX_RATIO_YEARS = 5


def read_cla(scenario: Scenario, settings: LimitSettings) -> Read[Request]:
    tuning, deaths = read_tuning(scenario, settings), whole_stock_deaths(scenario, settings) or 0.0
    if settings.data_file is not None:
        others = ("catches", "surveys", "correlation", "year", "sex_ratio_years")
        refuse_together(scenario, "data_file", others, "which holds the year and all the data")
        return _from_data_file(scenario.path(settings.data_file), tuning, deaths)
    needed = ("catches", "surveys", "year")
    require(scenario, needed, "The Catch Limit Algorithm", ", or a CLC.DAT file")
    assert settings.year is not None
    source = table_source(scenario, "surveys", SurveySource)
    catches = read_one_series(table_source(scenario, "catches", CatchSource), settings.year)
    surveys = read_estimates(source)
    readings = {"Catches": catches.reading, "Surveys": surveys.reading}
    zero_multipliers, log_sds = multipliers(surveys), surveys.log_se(cv_is_log_se=True)
    every_year = np.concatenate([surveys.years, surveys.zeros.years])
    check_survey_years(surveys.reading.origin, every_year, settings.year, source)
    refuse_repeated_years(surveys.reading.origin, every_year)
    correlation = np.eye(log_sds.size)
    if settings.correlation is not None:
        table = table_source(scenario, "correlation", TableSource)
        correlation, readings["Correlation"] = read_correlation(table, surveys)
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
    check_sizes(catches.reading.origin, surveys.reading.origin, data)
    sexes = _sexes(scenario, settings, catches, np.flatnonzero(past))
    read = Read(Request(data, tuning, True, sexes, deaths))
    for label, reading in readings.items():
        read.add(label, reading)
    read.warnings.extend(catch_warnings(catches.years, catches.total, data.year))
    read.notes.append(UNCONVERTED)
    return read


def _from_data_file(path: Path, tuning: Tuning, deaths: float) -> Read[Request]:
    file, origin = read_data_file(path), str(path)
    every_year = np.concatenate([file.survey_years, file.zero_years])
    check_survey_years(origin, every_year, file.year)
    refuse_repeated_years(origin, every_year)
    cvs = file.information.diagonal() ** -0.5
    check_cvs(origin, file.survey_years, cvs, "CV implied")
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
    check_sizes(origin, origin, data)
    read = Read(Request(data, tuning, file.applies_phase_out, None, deaths), name=file.name)
    read.warnings.extend(catch_warnings(file.catch_years, file.catches, file.year))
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


def _sexes(
    scenario: Scenario, settings: LimitSettings, catches: Catches, past: Integers
) -> Sexes | None:
    window = SEX_RATIO_YEARS if settings.sex_ratio_years is None else settings.sex_ratio_years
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
