"""The N4/P4 abundance series."""

from rorqual.commands.running import naming, run_scenarios
from rorqual.inputs.settings import SettingsSource
from rorqual.inputs.surveys.counts import IndexInputs, read_index
from rorqual.results.result import Result
from rorqual.results.surveys.index import index_result
from rorqual.surveys.n4_p4 import fit_series


def index(
    settings: SettingsSource, *, scenario: str | None = None, all_scenarios: bool = False
) -> Result:
    """Make one abundance series from counts (N4) and the proportions within range (P4).

    Years that have no proportion borrow the mean of the others, so the estimates are correlated.

    Parameters
    ----------
    settings
        A TOML file, or a dict of the same shape, in which a data frame may stand for a file.
    scenario, all_scenarios
        Run one named scenario of the settings, or compare them all.

    Returns
    -------
    Result
        `tables["index"]` and `tables["index_correlation"]` are what `assess` reads as a datum's
        `file` and `correlation`.
    """
    return run_scenarios(
        settings, read_index, _analyse, scenario=scenario, all_scenarios=all_scenarios
    )


def _analyse(inputs: IndexInputs) -> Result:
    with naming(inputs.reading.origin):
        series = fit_series(inputs.counts, inputs.process_sd)
    return index_result(
        inputs.counts, series, inputs.reading, sd_assumed=inputs.process_sd is not None
    )
