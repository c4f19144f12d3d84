"""rorqual yield"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish


def run(
    file: Annotated[
        Path, Parameter(help="A TOML file with a life history, or the folder of an assessment.")
    ],
    /,
    *,
    msyr: Annotated[list[float] | None, Parameter(consume_multiple=True, metavar="RATE…")] = None,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    output: Output = Output(),
) -> None:
    """Draw the sustainable yield and the births at each stock size.

    A parameter with a prior or a posterior is held at its median.

    Parameters
    ----------
    msyr
        Draw one curve for each of these values of MSYR, as in --msyr 0.01 0.04.
    """
    from rorqual.commands.yield_curve import yield_curve

    result = yield_curve(file, msyr=msyr, scenario=scenario, all_scenarios=all_scenarios)
    finish(result, output, source=file)
