"""A catch limit, by one of three rules."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rorqual.commands.running import record_arguments, run_scenarios
from rorqual.commands.saved_yields import posterior_yield
from rorqual.errors import InputError
from rorqual.inputs.limit.cla import read_cla
from rorqual.inputs.limit.pbr import read_pbr
from rorqual.inputs.limit.settings import Flags, Read, read_limit_settings
from rorqual.inputs.limit.strike import read_strike
from rorqual.inputs.settings import Scenario, SettingsSource, read_settings
from rorqual.inputs.tables.source import TableArgument
from rorqual.management.cla.advice import Request, advise
from rorqual.management.pbr import RemovalRequest
from rorqual.management.strike_limit import strike_limit
from rorqual.progress import progress
from rorqual.results.limit.cla import cla_result
from rorqual.results.limit.pbr import pbr_result
from rorqual.results.limit.strike import strike_result
from rorqual.results.result import Result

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
        A .toml file or a dict with the keywords below as its keys, in place of them. Any other
        path is taken as `data_file`.
    rule
        "cla" (the Catch Limit Algorithm, the default), "pbr" or "strike".
    catches, surveys, correlation, year
        The algorithm's tables, as paths or data frames, and the year that the limit is for.
    data_file
        The Commission's CLC.DAT, in place of those four.
    tuning, probability, slope
        A named tuning (0.72, the default, 0.66 or 0.60), or the quantile and slope themselves.
    parameters
        One of the Commission's parameter files, or a dict of the other parameters.
    sex_ratio_years, other_deaths
        The years of catches whose sex ratio counts (5; 0 for none), and the human-caused deaths
        a year to subtract.
    abundance, cv, max_growth_rate, recovery_factor
        For PBR: an estimate and its CV, unless `surveys` is given; Rmax (0.04); Fr (0.5).
    assessment, need, quantity, quantile
        For a strike limit: an assessment or its folder, the need in whales a year, "q0" (the
        default) or "replacement_yield", and the quantile of it to take (0.05).
    scenario, all_scenarios
        One scenario of `settings`, or all of them side by side.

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
                f"--{name.replace('_', '-')} conflicts with the settings file. Write {name} in the "
                "file, or in a scenario of it."
            )
        return run_scenarios(
            settings, _read, _analyse, scenario=scenario, all_scenarios=all_scenarios
        )
    if scenario is not None or all_scenarios:
        raise InputError("--scenario and --all-scenarios need a .toml file of settings. Give one.")
    plain = read_settings(given).scenario().values
    read = _read(Flags.of(plain))
    return record_arguments(_analyse(read), plain, files=_FILES, name=read.name)


def _check_data_file(path: Path, other: object) -> None:
    if other is not None:
        raise InputError(f"--data-file conflicts with {path}. Give one of them.")
    if os.path.isdir(path):
        raise InputError(
            f"{path}: this is a folder. If it holds an assessment, give it as in "
            f"--rule strike --assessment {path}."
        )
    if path.suffix.lower() in _TABLE_SUFFIXES:
        raise InputError(
            f"{path}: a file given without a flag must be a .toml file or a CLC.DAT. Give tables "
            "with --catches and --surveys."
        )


def _read(scenario: Scenario) -> Read[Any]:
    settings = read_limit_settings(scenario)
    if settings.rule == "strike":
        return read_strike(scenario, settings, posterior_yield)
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
