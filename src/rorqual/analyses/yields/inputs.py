"""The settings of `rorqual yield`: a life history, with one curve for each value of a list."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from rorqual.analyses.assessment.inputs.life_history import (
    LifeHistoryInputs,
    LifeHistorySettings,
    read_life_history,
)
from rorqual.analyses.assessment.method.model import NOISE_PARAMETERS
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import shown
from rorqual.spelling import Option

MOST_CURVES = 8
_NO_BEARING = ("year", "report_years", "report_components", "catches", "data", "events")


class YieldInputs(NamedTuple):
    """`varied` names the parameter that is a list of `values`; `life` holds the first of them."""

    life: LifeHistoryInputs
    varied: str | None = None
    values: Sequence[float] = ()


def check_msyr(given: object) -> list[float]:
    rates = np.ravel(np.asarray(given)).tolist()
    are_rates = all(isinstance(rate, float) and 0 < rate < 1 for rate in rates)
    if not (are_rates and 0 < len(rates) <= MOST_CURVES):
        raise InputError(
            f"found {shown(given)}. Give 1 to {MOST_CURVES} fractions above 0 and below 1, "
            "such as 0.04 for 4%.",
            key=Option("msyr"),
        )
    return list(dict.fromkeys(rates))


def shared_with_lasting_deaths(names: Sequence[str], share: float | None = None) -> Iterator[str]:
    """`share` is that of the stock which they kill each year, if it is known."""
    if names:
        size = "" if share is None else f", about {100 * share:.2g}% of the stock a year,"
        yield (
            f"These yields are of a stock with no other losses. The lasting deaths of "
            f"{' and '.join(map(shown, names))}{size} come out of them, so they are not what a "
            "hunt can take. For that, use `rorqual project` on the assessment."
        )


def read_yield_cases(scenario: Scenario) -> YieldInputs:
    """A whole stock file will do: its catches and data have no bearing on an equilibrium."""
    values = {key: value for key, value in scenario.values.items() if key not in _NO_BEARING}
    settings = scenario.parse(LifeHistorySettings, values)
    lists = {name: value for name, value in settings.parameters.items() if isinstance(value, list)}

    def read(changes: dict[str, Any]) -> LifeHistoryInputs:
        given = settings.parameters | changes
        sizes = {"K": given["K"]} if "K" in given and not isinstance(given["K"], dict) else {}
        life = read_life_history(scenario, settings.model_copy(update={"parameters": given}), sizes)
        if sizes and settings.model.get("capacity"):
            life.warnings.append(
                "K changes in this file, and yields in whales are at its first value. For those of "
                "the status year, assess the stock and give the folder of its results."
            )
        events = scenario.values.get("events")
        if isinstance(events, dict):
            tables = {name: table for name, table in events.items() if isinstance(table, dict)}
            lasting = [
                name for name, table in tables.items() if not {"years", "last_year"} & table.keys()
            ]
            life.warnings.extend(shared_with_lasting_deaths(lasting))
        return life

    if not lists:
        return YieldInputs(read({}))
    if len(lists) > 1:
        raise scenario.error(
            "parameters",
            f"{' and '.join(lists)} are lists. Keep one, and vary the others in scenarios.",
        )
    ((name, listed),) = lists.items()
    if not 0 < len(listed) <= MOST_CURVES or any(type(v) not in {int, float} for v in listed):
        raise scenario.error(f"parameters.{name}", f"give a list of 1 to {MOST_CURVES} numbers.")
    cases = [read({name: value}) for value in listed]
    if name not in cases[0].model.parameters or name in NOISE_PARAMETERS:
        raise scenario.error(f"parameters.{name}", "this has no bearing on the curves. Delete it.")
    warnings = [warning for case in cases for warning in case.warnings]
    distinct = list(dict.fromkeys(map(float, listed)))
    return YieldInputs(replace(cases[0], warnings=warnings), name, distinct)
