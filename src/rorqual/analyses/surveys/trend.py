"""The trend in a sighting survey."""

from rorqual.analyses.running import run_scenarios
from rorqual.analyses.surveys.inputs.sightings import TrendInputs, read_trend
from rorqual.analyses.surveys.method.trend import study_trend
from rorqual.analyses.surveys.report.trend import trend_result
from rorqual.errors import located
from rorqual.results.result import Result
from rorqual.runtime.progress import progress
from rorqual.settings.reading import SettingsSource


def trend(
    settings: SettingsSource, *, scenario: str | None = None, all_scenarios: bool = False
) -> Result:
    """Estimate the trend in a sighting survey, and an index adjusted for area and conditions.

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
        `summary["estimates"]["annual_change"]` is the trend, as a fraction a year.
        `tables["index"]` and `tables["index_correlation"]` are what `assess` reads as a datum's
        `file` and `correlation`, with `bias = "free"`.
    """
    return run_scenarios(
        settings, read_trend, _analyse, scenario=scenario, all_scenarios=all_scenarios
    )


def _analyse(inputs: TrendInputs) -> Result:
    with located(inputs.reading.origin), progress("Fitting the trend"):
        found = study_trend(inputs.strata, inputs.area_sizes, **inputs.model.model_dump())
    return trend_result(found, inputs.reading, inputs.covariate_name or "")
