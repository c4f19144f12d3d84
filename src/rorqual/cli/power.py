"""rorqual power"""

from typing import Annotated

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish


def run(
    file: flags.SettingsFile,
    /,
    *,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    replicates: Annotated[int, Parameter(metavar="N")] = 4000,
    seed: flags.Seed = 1,
    threads: flags.Threads = None,
    output: Output = Output(),
) -> None:
    """Simulate the chance that surveys detect a trend, and the years of surveys that it takes.

    Parameters
    ----------
    replicates
        How many series of surveys to simulate for each trend and length of series.
    """
    from rorqual.commands.power import power

    result = power(
        file,
        scenario=scenario,
        all_scenarios=all_scenarios,
        replicates=replicates,
        seed=seed,
        threads=threads,
    )
    finish(result, output, source=file)
