"""A catch limit, by one of three rules."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rorqual.analyses.catch_limits.inputs.cla import read_cla
from rorqual.analyses.catch_limits.inputs.pbr import read_pbr
from rorqual.analyses.catch_limits.inputs.settings import Arguments, Read, read_limit_settings
from rorqual.analyses.catch_limits.inputs.strike import read_strike
from rorqual.analyses.catch_limits.method.cla.advice import Request, advise
from rorqual.analyses.catch_limits.method.pbr import RemovalRequest
from rorqual.analyses.catch_limits.method.strike_limit import strike_limit
from rorqual.analyses.catch_limits.report.cla import cla_result
from rorqual.analyses.catch_limits.report.pbr import pbr_result
from rorqual.analyses.catch_limits.report.strike import strike_result
from rorqual.analyses.running import record_arguments, run_scenarios
from rorqual.errors import InputError
from rorqual.results.result import Result
from rorqual.runtime.progress import progress
from rorqual.settings.reading import Scenario, SettingsSource, read_settings
from rorqual.spelling import Option
from rorqual.tables.source import TableArgument

_FILES = ("data_file", "catches", "surveys", "correlation", "parameters", "assessment")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".ods")


def limit(
    settings: SettingsSource | None = None,
    *,
    rule: str | None = None,
    catches: TableArgument | None = None,
    surveys: TableArgument | None = None,
    correlation: TableArgument | None = None,
    year: int | None = None,
    data_file: str | os.PathLike[str] | None = None,
    tuning: float | str | None = None,
    probability: float | None = None,
    slope: float | None = None,
    parameters: str | os.PathLike[str] | Mapping[str, float] | None = None,
    sex_ratio_years: int | None = None,
    other_deaths: float | None = None,
    abundance: float | None = None,
    cv: float | None = None,
    max_growth_rate: float | None = None,
    recovery_factor: float | None = None,
    assessment: str | os.PathLike[str] | Result | None = None,
    need: float | None = None,
    quantity: str | None = None,
    quantile: float | None = None,
    scenario: str | None = None,
    all_scenarios: bool = False,
) -> Result:
    """Set a catch limit, and explain it.

    Parameters
    ----------
    settings
        A .toml file with these options as its keys, in place of them, or else the Commission's
        CLC.DAT. In Python, also a dict.
    rule
        cla (the Catch Limit Algorithm, the default), pbr or strike.
    catches
        A table of year and catch, or of year, male and female.
    surveys
        A table of year, estimate and cv. A zero estimate needs a multiplier. In Python, also a data
        frame, or a dict of `file` and the settings with which to read it.
    correlation
        A table of the correlations among the log estimates.
    year
        The year that the limit is for.
    data_file
        The Commission's CLC.DAT, in place of the tables and the year.
    tuning
        0.72 (the default), 0.66 or 0.60.
    probability
        The quantile of the control law, in place of a tuning. By default 0.402.
    slope
        The slope of the control law, in place of a tuning. By default 3.
    parameters
        One of the Commission's parameter files, such as CLC-N.PAR. In Python, also a dict of the
        other parameters.
    sex_ratio_years
        The latest years of catches by sex that count. By default 5; 0 for no adjustment.
    other_deaths
        Other human-caused deaths a year, to subtract from the limit.
    abundance
        An estimate of abundance, in place of the latest of `surveys`.
    cv
        Its coefficient of variation.
    max_growth_rate
        Rmax. By default 0.04, for cetaceans; 0.12 is usual for pinnipeds.
    recovery_factor
        Fr, from 0.1 to 1. By default 0.5.
    assessment
        The folder that `rorqual assess` wrote. In Python, also its result.
    need
        Whales a year. The limit is never more.
    quantity
        q0 (the default) or replacement_yield.
    quantile
        The posterior quantile of it to take. By default 0.05.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.

    Returns
    -------
    Result
        `summary["limit"]` is the limit in whales a year, unrounded.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    for name in ("settings", "scenario", "all_scenarios"):
        given.pop(name, None)
    if isinstance(settings, str | os.PathLike) and Path(settings).suffix.lower() != ".toml":
        _check_data_file(Path(settings), data_file)
        given["data_file"], settings = settings, None
    if settings is not None:
        for name in given:
            raise InputError(
                f"{Option(name)} conflicts with the settings file. Write {name} in the "
                "file, or in a scenario of it."
            )
        return run_scenarios(
            settings, _read, _analyse, scenario=scenario, all_scenarios=all_scenarios
        )
    if scenario is not None or all_scenarios:
        raise InputError(
            f"{Option('scenario')} and {Option('all_scenarios')} need a .toml file of settings. "
            "Give one.",
            setting="scenario",
        )
    plain = read_settings(given).scenario().values
    read = _read(Arguments.of(plain))
    return record_arguments(_analyse(read), plain, files=_FILES, name=read.name)


def _check_data_file(path: Path, other: object) -> None:
    if other is not None:
        raise InputError(
            f"{Option('data_file')} conflicts with {path}. Give one of them.", setting="data_file"
        )
    if os.path.isdir(path):
        raise InputError(
            f"this is a folder. If it holds an assessment, give it as in "
            f"{Option('rule', 'strike')} {Option('assessment', str(path))}.",
            place=path,
            remedies=[Option("rule", "strike")],
        )
    if path.suffix.lower() in _TABLE_SUFFIXES:
        raise InputError(
            f"a file given alone must be a .toml file or a CLC.DAT. Give tables "
            f"with {Option('catches')} and {Option('surveys')}.",
            place=path,
            setting="catches",
        )


def _read(scenario: Scenario) -> Read[Any]:
    settings = read_limit_settings(scenario)
    if settings.rule == "strike":
        return read_strike(scenario, settings)
    return read_cla(scenario, settings) if settings.rule == "cla" else read_pbr(scenario, settings)


def _analyse(read: Read[Any]) -> Result:
    request = read.request
    if isinstance(request, Request):
        with progress("Integrating"):
            advice = advise(request)
        return cla_result(advice, read.notes, read.warnings, read.inputs)
    if isinstance(request, RemovalRequest):
        return pbr_result(request, read.notes, read.warnings, read.inputs)
    return strike_result(request, strike_limit(request.posterior, request.quantile, request.need))
