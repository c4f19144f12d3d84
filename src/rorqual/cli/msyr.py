"""`rorqual msyr`"""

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
    starts: flags.Starts = None,
    seed: flags.Seed = 1,
    threads: flags.Threads = None,
    scheduler: flags.Scheduler = None,
    output: Output = Output(),
) -> None:
    """Estimate MSYR from a series of recruitments, or from the results of `rorqual vpa`.

    `rorqual example minke-msyr` gives a file to start from.
    """
    from rorqual.commands.msyr import msyr

    result = msyr(
        file,
        scenario=scenario,
        all_scenarios=all_scenarios,
        bootstrap=bootstrap,
        profile=profile,
        starts=starts,
        seed=seed,
        threads=threads,
        scheduler=scheduler,
    )
    finish(result, output, source=file)
