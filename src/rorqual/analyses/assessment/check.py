"""`check`: a stock file as it is understood, before any time is spent on it."""

from rorqual.analyses.assessment.inputs.reading import Stock, read_stock
from rorqual.analyses.assessment.report.check import check_result
from rorqual.analyses.assessment.report.result import AsRead
from rorqual.analyses.running import in_scenario, run_scenarios
from rorqual.results.result import Result
from rorqual.settings.reading import Scenario, SettingsSource, read_settings


def check(stock: SettingsSource, *, scenario: str | None = None) -> Result:
    """Validate a stock file, and show its tables, priors and data as understood.

    Nothing is sampled. The catches and estimates are listed and drawn as they were read.

    Parameters
    ----------
    stock
        The stock file. In Python, also a dict of the same shape, as for `assess`.
    scenario
        Check and show this scenario alone. By default all are checked, and the reference is shown.
    """
    doubts: dict[str, list[str]] = {}

    def read(chosen: Scenario) -> Stock:
        found = read_stock(chosen)
        others = list(read_settings(stock).scenarios.values())[1:] if scenario is None else []
        doubts.update({other.name: _warnings_of(other) for other in others})
        return found

    def describe(found: Stock) -> Result:
        as_read = AsRead(found.inputs, found.overviews, found.notes, found.warnings)
        readings = {key: reading.summary() for key, reading in found.readings.items()}
        return check_result(found.model, as_read, readings, found.data_keys, doubts)

    return run_scenarios(stock, read, describe, scenario=scenario)


def _warnings_of(scenario: Scenario) -> list[str]:
    return in_scenario(scenario.name, read_stock, scenario).warnings
