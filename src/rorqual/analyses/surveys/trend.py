"""The trend in a series of estimates, or in a sighting survey."""

import os
from pathlib import Path

import pandas as pd

from rorqual.analyses.running import record_arguments, run_scenarios
from rorqual.analyses.surveys.inputs.estimates import (
    Estimates,
    names_estimates,
    read_estimates,
    read_series,
)
from rorqual.analyses.surveys.inputs.sightings import TrendInputs, read_trend
from rorqual.analyses.surveys.method.log_linear import fit_log_linear
from rorqual.analyses.surveys.method.trend import study_trend
from rorqual.analyses.surveys.report.log_linear import log_linear_result
from rorqual.analyses.surveys.report.trend import trend_result
from rorqual.errors import InputError, conflict, located
from rorqual.results.result import Result
from rorqual.runtime.progress import progress
from rorqual.settings.reading import Scenario, SettingsSource
from rorqual.settings.toml_file import read_toml
from rorqual.spelling import Option
from rorqual.tables.source import TABLE_ENDINGS, TableArgument
from rorqual.tables.surveys import SurveySource


def trend(
    settings: SettingsSource | None = None,
    *,
    surveys: TableArgument | None = None,
    scenario: str | None = None,
    all_scenarios: bool = False,
) -> Result:
    """Estimate the trend in estimates of abundance, or in a sighting survey with its effort.

    A sighting survey also gives an index, adjusted for area and conditions.

    Parameters
    ----------
    settings
        The TOML file of settings. In Python, also a dict of the same shape, in which a data frame
        may stand for a file.
    surveys
        In place of settings, a table of year, estimate and CV. In Python, also a data frame, or a
        dict of `file` and the table's settings.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.

    Returns
    -------
    Result
        `summary["estimates"]["annual_change"]` is the trend, as a fraction a year.
        A sighting survey's `tables["index"]` and `tables["index_correlation"]` are what `assess`
        reads as a datum's `file` and `correlation`, with `bias = "free"`.
    """
    if surveys is None and _is_a_table(settings):
        settings, surveys = None, settings
    if settings is not None:
        if surveys is not None:
            raise conflict("settings", "surveys")
        return run_scenarios(
            settings, _read, _analyse, scenario=scenario, all_scenarios=all_scenarios
        )
    if surveys is None:
        raise InputError(f"Give a settings file, or a table of estimates as {Option('surveys')}.")
    if scenario is not None or all_scenarios:
        raise InputError("Scenarios belong to a settings file. Give one, or leave them out.")
    series = Estimates(read_series(SurveySource.from_argument(surveys, "surveys")))
    return record_arguments(_analyse(series), {"surveys": surveys}, files=["surveys"])


def _is_a_table(given: object) -> bool:
    if not isinstance(given, str | os.PathLike):
        return isinstance(given, pd.DataFrame)
    path = Path(given)
    if path.suffix.lower() not in TABLE_ENDINGS or path.stem.lower().endswith(".toml"):
        return False
    try:
        read_toml(path)  # settings may bear any name
    except InputError:
        return True
    return False


def _read(scenario: Scenario) -> TrendInputs | Estimates:
    return read_estimates(scenario) if names_estimates(scenario) else read_trend(scenario)


def _analyse(inputs: TrendInputs | Estimates) -> Result:
    if isinstance(inputs, Estimates):
        read = inputs.surveys
        series = pd.DataFrame({"year": read.years, "estimate": read.estimates})
        line = fit_log_linear(read.years, read.estimates, read.log_se())
        return log_linear_result(
            line, series.assign(log_se=read.log_se()), read.reading, inputs.level
        )
    with located(inputs.reading.origin), progress("Fitting the trend"):
        found = study_trend(inputs.strata, inputs.area_sizes, **inputs.model.model_dump())
    return trend_result(found, inputs.reading, inputs.covariate_name or "")
