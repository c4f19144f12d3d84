"""Stock size before whaling."""

from collections.abc import Sequence

from rorqual.analyses.prewhaling.inputs.stocks import Study, read_study, study_from_arguments
from rorqual.analyses.prewhaling.method.bounds import size_stock
from rorqual.analyses.prewhaling.report.result import method_warnings, prewhaling_result
from rorqual.analyses.running import record_arguments, run_scenarios
from rorqual.errors import InputError
from rorqual.results.result import Result
from rorqual.settings.reading import SettingsSource
from rorqual.spelling import Option
from rorqual.tables.source import TableArgument


def prewhaling(
    settings: SettingsSource | None = None,
    *,
    catches: TableArgument | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    recruitment: float | Sequence[float] | None = None,
    residual: float | Sequence[float] | None = None,
    loss_rate: float | Sequence[float] | None = None,
    scenario: str | None = None,
    all_scenarios: bool = False,
) -> Result:
    """Bound the size of stocks before whaling, by every simple method that their data allow.

    Every combination of listed values is run.

    Parameters
    ----------
    settings
        A TOML file of stocks. For one stock, give `catches`, `recruitment` and `residual` instead.
        In Python, also a dict of the same shape.
    catches
        A table of annual catches. In Python, also a data frame, or a dict of `file` and the
        settings with which to read it.
    first_year
        The year whose starting size is wanted. By default, that of the first catch.
    last_year
        The last year of the hunt. By default, the last in the table.
    recruitment
        The net recruitment rate a year, as a fraction. Give several for a range.
    residual
        The whales left at the end of the last year, after its kill and growth. Give several for a
        range.
    loss_rate
        The share of all whales killed that were lost. By default 0, as when the catches include
        them. Give several for a range.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.

    Returns
    -------
    Result
        `summary` has `lower_bound` and `upper_bound`, and `initial_size` when they are the same.
    """
    arguments = {
        "catches": catches,
        "first_year": first_year,
        "last_year": last_year,
        "recruitment": recruitment,
        "residual": residual,
        "loss_rate": loss_rate,
    }
    given = {name: value for name, value in arguments.items() if value is not None}
    if settings is None:
        if scenario is not None or all_scenarios:
            raise InputError("Scenarios belong to a settings file. Give one, or leave them out.")
        return record_arguments(_analyse(study_from_arguments(given)), given, files=["catches"])
    if given:
        name = next(iter(given))
        raise InputError(
            f"{Option(name)} conflicts with a settings file. Give one or the other.", setting=name
        )
    return run_scenarios(
        settings, read_study, _analyse, scenario=scenario, all_scenarios=all_scenarios
    )


def _analyse(study: Study) -> Result:
    stocks = [size_stock(stock) for stock in study.stocks]
    if not any(sizes.bounds_from for sizes in stocks):
        reasons = " ".join(reason for sizes in stocks for reason in method_warnings(sizes))
        raise InputError(f"these data give no size. {reasons}", place=study.where)
    return prewhaling_result(stocks, study.warnings, study.inputs, study.notes)
