"""rorqual trend"""

from rorqual.cli import flags
from rorqual.cli.output import Output, finish


def run(
    file: flags.SettingsFile,
    /,
    *,
    scenario: flags.Scenario = None,
    all_scenarios: flags.AllScenarios = False,
    output: Output = Output(),
) -> None:
    """Estimate the trend in a sighting survey, and an index adjusted for conditions."""
    from rorqual.commands.trend import trend

    finish(trend(file, scenario=scenario, all_scenarios=all_scenarios), output, source=file)
