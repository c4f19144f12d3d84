"""A catch limit, by one of five rules."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from rorqual.analyses.catch_limits.inputs.settings import (
    Arguments,
    LimitSettings,
    Read,
    read_limit_settings,
)
from rorqual.analyses.catch_limits.report.comparison import compare_limits
from rorqual.analyses.running import record_arguments, run_scenarios
from rorqual.errors import InputError
from rorqual.results.result import Result
from rorqual.runtime.progress import progress
from rorqual.settings.reading import Scenario, SettingsSource, read_settings
from rorqual.spelling import Option
from rorqual.tables.source import TableArgument

_FILES = ("data_file", "catches", "surveys", "correlation", "parameters", "assessment")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xls", ".xlsx", ".ods")

_Prepared = tuple[Read[Any], Callable[[], Result]]  # what was read, and the work still to do


def limit(
    settings: SettingsSource | None = None,
    *,
    name: str | None = None,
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
    minimum_abundance: float | None = None,
    max_growth_rate: float | None = None,
    recovery_factor: float | None = None,
    assessment: str | os.PathLike[str] | Result | None = None,
    need: float | None = None,
    quantity: str | None = None,
    quantile: float | None = None,
    weighted: bool = False,
    block_years: int | None = None,
    scenario: str | None = None,
    all_scenarios: bool = False,
) -> Result:
    """Set a catch limit, and explain it.

    Parameters
    ----------
    settings
        A .toml file with these options as its keys, in place of them; it may add [areas]. Or a
        stock file, whose catches and surveys are used. Or the Commission's CLC.DAT. In Python, also
        a dict shaped like either .toml file.
    name
        The stock's name, for the title and the folder of results.
    rule
        cla (the Catch Limit Algorithm, the default), pbr, strike, interim or gray-whale.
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
        Human-caused deaths a year. The Catch Limit Algorithm subtracts them from its limit; PBR
        gives them as a share of its own.
    abundance
        An estimate of abundance, in place of the latest of `surveys`.
    cv
        Its coefficient of variation.
    minimum_abundance
        Nmin itself, such as a minimum count, in place of an estimate and its CV.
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
    weighted
        Use a weighted mean of all surveys, not the latest.
    block_years
        The years in a block. By default 6.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.

    Returns
    -------
    Result
        `summary["limit"]` is the limit in whales a year, unrounded.
    """
    given = {
        key: value for key, value in locals().items() if value is not None and value is not False
    }
    for key in ("settings", "scenario", "all_scenarios"):
        given.pop(key, None)
    if isinstance(settings, str | os.PathLike) and Path(settings).suffix.lower() != ".toml":
        _check_data_file(Path(settings), data_file)
        given["data_file"], settings = settings, None
    plain = read_settings(given).scenario().values
    if settings is not None:
        result = run_scenarios(
            settings,
            partial(_read_file, plain),
            lambda analyse: analyse(),
            scenario=scenario,
            all_scenarios=all_scenarios,
            options=plain,
            compare=compare_limits,
        )
        for each in (result, *result.scenarios.values()):
            each.summary["name"] = name or each.summary["name"]
        return result
    if scenario is not None or all_scenarios:
        raise InputError(
            f"{Option('scenario')} and {Option('all_scenarios')} need a .toml file of settings. "
            "Give one.",
            setting="scenario",
        )
    read, analyse = _read(Arguments("reference", plain))
    return record_arguments(analyse(), plain, files=_FILES, name=name or read.name)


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


def _read_file(options: dict[str, Any], scenario: Scenario) -> Callable[[], Result]:
    """A stock file has none of a limit's settings, so only it may come with options."""
    if "model" in scenario.values or "data" in scenario.values:
        from rorqual.analyses.catch_limits.inputs.stock_file import hand_over

        stock = hand_over(scenario, options)
        read, analyse = _read(stock.arguments)
        stock.annotate(read)
        return analyse
    for key in options:
        raise InputError(
            f"{Option(key)} conflicts with the settings file. Write {key} in the file, or in a "
            "scenario of it."
        )
    return _read(scenario)[1]


def _read(scenario: Scenario) -> _Prepared:
    settings = read_limit_settings(scenario)
    return _RULES["areas" if "areas" in scenario.values else settings.rule](scenario, settings)


# Each rule imports its own modules, so that PBR never waits for numba or SciPy.


def _cla(scenario: Scenario, settings: LimitSettings) -> _Prepared:
    from rorqual.analyses.catch_limits.inputs.cla import read_cla
    from rorqual.analyses.catch_limits.method.cla.advice import advise
    from rorqual.analyses.catch_limits.report.cla import cla_result

    def analyse() -> Result:
        with progress("Integrating"):
            advice = advise(read.request)
        return cla_result(advice, *read.remarks)

    read = read_cla(scenario, settings)
    return read, analyse


def _areas(scenario: Scenario, settings: LimitSettings) -> _Prepared:
    from rorqual.analyses.catch_limits.inputs.areas.request import read_areas
    from rorqual.analyses.catch_limits.method.areas.advice import advise_by_area
    from rorqual.analyses.catch_limits.report.areas import areas_result

    read = read_areas(scenario, settings)
    return read, lambda: areas_result(advise_by_area(read.request), *read.remarks)


def _pbr(scenario: Scenario, settings: LimitSettings) -> _Prepared:
    from rorqual.analyses.catch_limits.inputs.pbr import read_pbr
    from rorqual.analyses.catch_limits.report.pbr import pbr_result

    read = read_pbr(scenario, settings)
    return read, lambda: pbr_result(read.request, *read.remarks)


def _strike(scenario: Scenario, settings: LimitSettings) -> _Prepared:
    from rorqual.analyses.catch_limits.inputs.strike import read_strike
    from rorqual.analyses.catch_limits.method.strike_limit import strike_limit
    from rorqual.analyses.catch_limits.report.strike import strike_result

    read = read_strike(scenario, settings)
    request = read.request
    return read, lambda: strike_result(
        request, strike_limit(request.posterior, request.quantile, request.need)
    )


def _interim(scenario: Scenario, settings: LimitSettings) -> _Prepared:
    from rorqual.analyses.catch_limits.inputs.subsistence import read_interim
    from rorqual.analyses.catch_limits.report.interim import interim_result

    read = read_interim(scenario, settings)
    return read, lambda: interim_result(read.request, *read.remarks)


def _gray_whale(scenario: Scenario, settings: LimitSettings) -> _Prepared:
    from rorqual.analyses.catch_limits.inputs.subsistence import read_gray_whale
    from rorqual.analyses.catch_limits.method.gray_whale.advice import advise_gray_whales
    from rorqual.analyses.catch_limits.report.gray_whale import gray_whale_result

    read = read_gray_whale(scenario, settings)
    return read, lambda: gray_whale_result(advise_gray_whales(read.request), *read.remarks)


_RULES = {
    "cla": _cla,
    "areas": _areas,
    "pbr": _pbr,
    "strike": _strike,
    "interim": _interim,
    "gray-whale": _gray_whale,
}
