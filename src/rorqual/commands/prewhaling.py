"""Stock size before whaling."""

from collections.abc import Sequence

from rorqual.commands.running import record_arguments, run_scenarios
from rorqual.errors import InputError
from rorqual.history.prewhaling.bounds import size_stock
from rorqual.inputs.prewhaling.stocks import Study, read_study, study_from_flags
from rorqual.inputs.settings import SettingsSource
from rorqual.inputs.tables.source import TableArgument
from rorqual.results.prewhaling.result import method_warnings, prewhaling_result
from rorqual.results.result import Result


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

    Give `settings` for any number of stocks and methods, or `catches`, `recruitment` and
    `residual` for one stock. Every combination of listed values is run.

    Parameters
    ----------
    settings
        A TOML file, or a dict of the same shape.
    catches
        Annual catches: a file, a data frame, or a dict of table settings.
    first_year, last_year
        The years of the hunt. By default, from the first catch to the end of the table.
    recruitment
        The net recruitment rate a year, as a fraction.
    residual
        The whales left after the kill and the growth of the last year.
    loss_rate
        The share of all whales killed that were lost. By default the catches include them.
    scenario, all_scenarios
        Run one named scenario of the settings, or compare them all.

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
    flags = {name: value for name, value in arguments.items() if value is not None}
    if settings is None:
        if scenario is not None or all_scenarios:
            raise InputError("Scenarios belong to a settings file. Give one, or leave them out.")
        return record_arguments(_analyse(study_from_flags(flags)), flags, files=["catches"])
    if flags:
        flag = next(iter(flags)).replace("_", "-")
        raise InputError(f"--{flag} conflicts with a settings file. Give one or the other.")
    return run_scenarios(
        settings, read_study, _analyse, scenario=scenario, all_scenarios=all_scenarios
    )


def _analyse(study: Study) -> Result:
    stocks = [size_stock(stock) for stock in study.stocks]
    if not any(sizes.bounds_from for sizes in stocks):
        reasons = " ".join(reason for sizes in stocks for reason in method_warnings(sizes))
        raise InputError(f"{study.where}: these data give no size. {reasons}")
    return prewhaling_result(stocks, study.warnings, study.inputs, study.notes)
