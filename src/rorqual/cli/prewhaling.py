"""rorqual prewhaling"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish
from rorqual.cli.table_flags import TableSettings, with_settings
from rorqual.errors import InputError

Values = Annotated[list[float] | None, Parameter(consume_multiple=True, negative=())]


def run(
    file: Path | None = None,
    /,
    *,
    catches: Path | None = None,
    catches_set: TableSettings = None,
    first_year: int | None = None,
    last_year: int | None = None,
    recruitment: Values = None,
    residual: Values = None,
    loss_rate: Values = None,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    output: Output = Output(),
) -> None:
    """Bound the size of stocks before whaling.

    Parameters
    ----------
    file
        A TOML file of stocks. For one stock, give --catches, --recruitment and --residual instead.
    catches
        A table of annual catches.
    first_year
        The year whose starting size is wanted. By default, that of the first catch.
    last_year
        The last year of the hunt. By default, the last in the table.
    recruitment
        The net recruitment rate a year, as a fraction. Give several for a range.
    residual
        The whales left at the end of the last year. Give several for a range.
    loss_rate
        The share of all whales killed that were lost. By default 0. Give several for a range.
    """
    from rorqual.commands.prewhaling import prewhaling

    if catches_set and catches is None:
        raise InputError("--catches-set describes the table of --catches. Give that too.")
    result = prewhaling(
        file,
        catches=None if catches is None else with_settings(catches, catches_set),
        first_year=first_year,
        last_year=last_year,
        recruitment=recruitment,
        residual=residual,
        loss_rate=loss_rate,
        scenario=scenario,
        all_scenarios=all_scenarios,
    )
    finish(result, output, source=file or catches or Path())
