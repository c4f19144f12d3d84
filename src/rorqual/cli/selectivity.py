"""rorqual selectivity"""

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
    """Find what a harvest that selects by age, sex or reproductive state does to a stock."""
    from rorqual.commands.selectivity import selectivity

    finish(selectivity(file, scenario=scenario, all_scenarios=all_scenarios), output, source=file)
