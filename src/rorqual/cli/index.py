"""rorqual index"""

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
    """Make one abundance series from counts (N4) and proportions within range (P4)."""
    from rorqual.commands.index import index

    finish(index(file, scenario=scenario, all_scenarios=all_scenarios), output, source=file)
