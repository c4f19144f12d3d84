"""`rorqual assess`."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish


def run(
    file: Annotated[Path, Parameter(help="The stock file.")],
    /,
    *,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    ess: Annotated[int | None, Parameter(metavar="N")] = None,
    draws: Annotated[int | None, Parameter(metavar="N")] = None,
    retrospective: Annotated[int, Parameter(metavar="N", show_default=False)] = 0,
    average: Annotated[
        list[str] | None, Parameter(metavar="[NAME ...]", consume_multiple=True)
    ] = None,
    average_rule: Literal["evidence", "zerbini-2019"] | None = None,
    seed: flags.Seed = 1,
    threads: flags.Threads = None,
    scheduler: flags.Scheduler = None,
    output: Output = Output(),
) -> None:
    """Bayesian assessment of a stock.

    `rorqual init` writes a stock file for your tables, and `rorqual example bowhead` copies one.

    Parameters
    ----------
    ess
        Sample until the effective sample size is this. By default, 5,000.
    draws
        Take exactly this many plain draws from the prior, in place of --ess.
    retrospective
        Repeat the assessment N times, each without one more year of the latest data.
    average
        Run these scenarios, or all if none is named, and average them. They must fit the same data.
    average_rule
        What weighs the scenarios in the average. By default, their evidence.
    """
    from rorqual.commands.assess import assess

    result = assess(
        file,
        scenario=scenario,
        all_scenarios=all_scenarios,
        ess=ess,
        draws=draws,
        retrospective=retrospective,
        average=False if average is None else average or True,
        average_rule=average_rule,
        seed=seed,
        threads=threads,
        scheduler=scheduler,
    )
    finish(result, output, source=file)
