"""Effects of a harvest that selects by age, sex or reproductive state."""

from rorqual.commands.running import run_scenarios
from rorqual.errors import InputError
from rorqual.history.selectivity.study import study_harvest
from rorqual.inputs.selectivity import Harvest, read_harvest
from rorqual.inputs.settings import SettingsSource
from rorqual.results.result import Result
from rorqual.results.selectivity.result import selectivity_result


def selectivity(
    settings: SettingsSource, *, scenario: str | None = None, all_scenarios: bool = False
) -> Result:
    """Find the share of a growing stock that a selective harvest lands when it just stops growth.

    Parameters
    ----------
    settings
        A TOML file, or a dict of the same shape, with `life_history` and optionally `harvest`.
    scenario, all_scenarios
        Run one named scenario of the settings, or compare them all.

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
    try:
        study = study_harvest(harvest.cycle, harvest.pattern, transfer=harvest.transfer)
    except InputError as error:
        raise InputError(f"{harvest.where}: harvest: {error}") from None
    return selectivity_result(study, harvest.source)
