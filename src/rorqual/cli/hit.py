"""`rorqual hit`"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish


def run(
    file: Annotated[Path, Parameter(help="The stock file.")],
    /,
    *,
    msyr: Annotated[
        list[float] | None, Parameter(metavar="RATE ...", consume_multiple=True)
    ] = None,
    abundance: Annotated[float | None, Parameter(metavar="N")] = None,
    year: Annotated[int | None, Parameter(metavar="YEAR")] = None,
    component: Annotated[str | None, Parameter(metavar="NAME")] = None,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    output: Output = Output(),
) -> None:
    """Find every trajectory that passes through an abundance, at fixed values of MSYR.

    Other parameters that have priors are held at the medians of their feasible priors.

    Parameters
    ----------
    msyr
        Fractions, such as 0 0.01 0.04. By default, round values across the file's prior.
    abundance
        The whales to hit. By default, the file's fixed abundance, or else a survey estimate.
    year
        The year of that abundance. Alone, it picks that year's survey estimate.
    component
        What the abundance counts: 1+, 0+, recruited, mature, mature_females and so on.
    """
    from rorqual.commands.hit import hit

    result = hit(
        file,
        msyr=msyr,
        abundance=abundance,
        year=year,
        component=component,
        scenario=scenario,
        all_scenarios=all_scenarios,
    )
    finish(result, output, source=file)
