"""The N4/P4 abundance series."""

from rorqual.analyses.running import run_scenarios
from rorqual.analyses.surveys.inputs.counts import IndexInputs, read_index
from rorqual.analyses.surveys.method.n4_p4 import fit_series
from rorqual.analyses.surveys.report.index import index_result
from rorqual.errors import located
from rorqual.results.result import Result
from rorqual.settings.reading import SettingsSource


def index(
    settings: SettingsSource, *, scenario: str | None = None, all_scenarios: bool = False
) -> Result:
    """Make one abundance series from counts (N4) and the proportions within range (P4).

    Years that have no proportion borrow the mean of the others, so the estimates are correlated.

    Parameters
    ----------
    settings
        The TOML file of settings. In Python, also a dict of the same shape, in which a data frame
        may stand for a file.
    scenario
        Run this scenario of the file, not the reference.
    all_scenarios
        Run every scenario, and compare them.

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
    with located(inputs.reading.origin):
        series = fit_series(inputs.counts, inputs.process_sd)
    return index_result(
        inputs.counts, series, inputs.reading, sd_assumed=inputs.process_sd is not None
    )
