"""Kinds of value that several tables of a trial's settings share."""

from collections.abc import Collection, Iterable
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BaseModel, Field, PlainValidator

from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import shown, suggestion

LONGEST_TRIAL = 1000  # years, and as many before it
MOST_RULES = MOST_SPECIES = MOST_STOCKS = 20
NO_SUB_AREAS = "a lone stock has no sub-areas. Delete this, or place stocks in some with [stocks]."

Year = Annotated[int, Field(ge=-LONGEST_TRIAL, le=LONGEST_TRIAL)]
Fraction = Annotated[float, Field(gt=0, lt=1)]


def schedule_within(low: float, high: float, step: str = "year") -> PlainValidator:
    """Reads a number, or a list of [year, value] pairs, into a `Schedule`."""

    def checked(value: Any) -> float:
        if type(value) not in {int, float} or not low <= value <= high:
            raise ValueError(
                f"found {shown(value)}. Give a number from {low:g} to {high:g}, or a list of "
                f"[{step}, number] pairs."
            )
        return float(value)

    def read(value: Any) -> Schedule:
        if not isinstance(value, list) or not value:
            return Schedule.constant(checked(value))
        for pair in value:
            is_pair = isinstance(pair, list) and len(pair) == 2 and type(pair[0]) is int
            if not (is_pair and abs(pair[0]) <= LONGEST_TRIAL):
                raise ValueError(
                    f"found {shown(pair)}. Give pairs such as [[0, 1], [50, 0.5]], each a whole "
                    f"{step} of at most {LONGEST_TRIAL}, counted from 0, and a number."
                )
        years = tuple(year for year, _ in value)
        if any(later <= earlier for earlier, later in pairwise(years)):
            raise ValueError(f"the {step}s do not rise. List each {step} once, in order.")
        return Schedule(years, tuple(checked(number) for _, number in value))

    return PlainValidator(read)


Multiple = Annotated[Schedule, schedule_within(0.01, 100)]


def check_names(scenario: Scenario, key: str, names: Iterable[str]) -> None:
    for name in names:
        if not name.strip() or len(name) > 40 or not name.isprintable():
            raise scenario.error(key, f"{shown(name)} cannot be a name. Use 1 to 40 characters.")


def refuse_unknown(
    scenario: Scenario, key: str, names: Iterable[str], known: Collection[str], noun: str
) -> None:
    for name in names:
        if name not in known:
            advice = suggestion(name, known, f"{noun}s")
            raise scenario.error(key, f"there is no {noun} {shown(name)}. {advice}", choices=known)


def refuse_together(table: BaseModel, key: str, others: Collection[str]) -> None:
    """For a validator: `key`, if given, leaves no room for any of the `others`."""
    if key in table.model_fields_set:
        for other in others:
            if other in table.model_fields_set:
                raise ValueError(f"{key} and {other} conflict. Give one of them.")


def refuse_unused(table: BaseModel, keys: Collection[str], reason: str) -> None:
    """For a validator: none of `keys` may be given."""
    for key in keys:
        if key in table.model_fields_set:
            raise ValueError(f"{key} has no use {reason}. Delete it.")
