"""rorqual project"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish

Numbers = Annotated[list[float] | None, Parameter(consume_multiple=True, metavar="N…")]
Rates = Annotated[list[float] | None, Parameter(consume_multiple=True, metavar="RATE…")]


def run(
    file: Annotated[
        Path, Parameter(help="The folder of an assessment, or a TOML file of settings.")
    ],
    /,
    *,
    catch: Numbers = None,
    catch_rate: Rates = None,
    bycatch: Numbers = None,
    bycatch_rate: Rates = None,
    years: Annotated[int | None, Parameter(metavar="N")] = None,
    goal: Annotated[float | str | None, Parameter(metavar="LEVEL")] = None,
    probability: Annotated[float | None, Parameter(metavar="P")] = None,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    seed: flags.Seed = 1,
    threads: flags.Threads = None,
    output: Output = Output(),
) -> None:
    """Project a stock under several removals, and find the largest that meets a recovery goal.

    Parameters
    ----------
    catch
        Whales killed a year. Each value is one option, as in --catch 50 100 150.
    catch_rate
        The fraction of the recruited whales killed a year.
    bycatch
        Animals killed a year, evenly at all ages from one up.
    bycatch_rate
        The fraction of the animals aged 1+ killed a year.
    years
        How far to project. By default, 100 years.
    goal
        The level to reach: msyl (the default), or a fraction of K.
    probability
        The chance of reaching it that the largest removal must leave. By default, 0.95.
    """
    from rorqual.commands.project import project

    result = project(
        file,
        catch=catch,
        catch_rate=catch_rate,
        bycatch=bycatch,
        bycatch_rate=bycatch_rate,
        years=years,
        goal=goal,
        probability=probability,
        scenario=scenario,
        all_scenarios=all_scenarios,
        seed=seed,
        threads=threads,
    )
    finish(result, output, source=file)
