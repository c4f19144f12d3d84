"""The trend in a sighting survey."""

from rorqual.commands.running import naming, run_scenarios
from rorqual.inputs.settings import SettingsSource
from rorqual.inputs.surveys.sightings import TrendInputs, read_trend
from rorqual.progress import progress
from rorqual.results.result import Result
from rorqual.results.surveys.trend import trend_result
from rorqual.surveys.trend import study_trend


def trend(
    settings: SettingsSource, *, scenario: str | None = None, all_scenarios: bool = False
) -> Result:
    """Estimate the trend in encounter rate, allowing for area and sighting conditions.

    Parameters
    ----------
    settings
        A TOML file, or a dict of the same shape, in which a data frame may stand for a file.
    scenario, all_scenarios
        Run one named scenario of the settings, or compare them all.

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
    with naming(inputs.reading.origin), progress("Fitting the trend"):
        found = study_trend(inputs.strata, inputs.area_sizes, **inputs.model.model_dump())
    return trend_result(found, inputs.reading, inputs.covariate_name or "")
