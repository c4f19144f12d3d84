"""Effects of a harvest that selects by age, sex or reproductive state."""

from rorqual.analyses.running import run_scenarios
from rorqual.analyses.selectivity.inputs import Harvest, read_harvest
from rorqual.analyses.selectivity.method.study import study_harvest
from rorqual.analyses.selectivity.report.result import selectivity_result
from rorqual.errors import located
from rorqual.results.result import Result
from rorqual.settings.reading import SettingsSource


def selectivity(
    settings: SettingsSource, *, scenario: str | None = None, all_scenarios: bool = False
) -> Result:
    """Find what a harvest that selects by age, sex or reproductive state does to a stock.

    The answer is the share of a growing stock that the harvest lands when it just stops growth.

    Parameters
    ----------
    settings
        The TOML file of settings, with life_history and optionally harvest. In Python, also a dict
        of the same shape.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.

    Returns
    -------
    Result
        The estimates hold the first year's `harvest_fraction` and the `lasting_harvest_fraction`.
        `tables["patterns"]` has the same for the eleven standard patterns.
    """
    return run_scenarios(
        settings, read_harvest, _analyse, scenario=scenario, all_scenarios=all_scenarios
    )


def _analyse(harvest: Harvest) -> Result:
    with located(harvest.where, "harvest"):
        study = study_harvest(harvest.cycle, harvest.pattern, transfer=harvest.transfer)
    return selectivity_result(study, harvest.source)
