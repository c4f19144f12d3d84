"""rorqual allocate"""

from typing import Annotated

from cyclopts import Parameter

from rorqual.cli import flags
from rorqual.cli.output import Output, finish


def run(
    file: flags.SettingsFile,
    /,
    *,
    law: Annotated[str | None, Parameter(metavar="LAW")] = None,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    seed: flags.Seed = 1,
    output: Output = Output(),
) -> None:
    """Share a subsistence need among species.

    Parameters
    ----------
    law
        ranking, even_catch, even_exploitation, even_recovery, even_recovery_unbounded or
        diminishing_returns, in place of the file's. The report compares them all.
    """
    from rorqual.commands.allocate import allocate

    result = allocate(file, law=law, scenario=scenario, all_scenarios=all_scenarios, seed=seed)
    finish(result, output, source=file)
