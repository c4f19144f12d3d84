"""`rorqual vpa`"""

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
    bootstrap: flags.Bootstrap = None,
    profile: flags.Profile = None,
    retrospective: Annotated[int | None, Parameter(metavar="N")] = None,
    starts: flags.Starts = None,
    seed: flags.Seed = 1,
    threads: flags.Threads = None,
    scheduler: flags.Scheduler = None,
    output: Output = Output(),
) -> None:
    """Estimate numbers at age, recruitment and mortality from catch at age, by ADAPT.

    `rorqual example minke-adapt` gives a file to start from.

    Parameters
    ----------
    retrospective
        Also fit with the last period dropped, then the last two, and so on up to this many.
    """
    from rorqual.commands.vpa import vpa

    result = vpa(
        file,
        scenario=scenario,
        all_scenarios=all_scenarios,
        bootstrap=bootstrap,
        profile=profile,
        retrospective=retrospective,
        starts=starts,
        seed=seed,
        threads=threads,
        scheduler=scheduler,
    )
    finish(result, output, source=file)
