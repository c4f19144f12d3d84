"""`check`: a stock file as it is understood, before any time is spent on it."""

from rorqual.commands.running import in_scenario, run_scenarios
from rorqual.inputs.settings import Scenario, SettingsSource, read_settings
from rorqual.inputs.stock.reading import Stock, read_stock
from rorqual.results.assessment.check import check_result
from rorqual.results.assessment.result import AsRead
from rorqual.results.result import Result


def check(stock: SettingsSource, *, scenario: str | None = None) -> Result:
    """Read and validate a stock file, and describe its tables, priors and data as understood.

    Without a `scenario`, all are validated and the reference is described. Nothing is sampled.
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
