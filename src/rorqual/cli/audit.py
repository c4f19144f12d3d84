"""rorqual audit"""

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
    """Check catch records against the rules in force and against independent sources."""
    from rorqual.commands.audit import audit

    finish(audit(file, scenario=scenario, all_scenarios=all_scenarios), output, source=file)
