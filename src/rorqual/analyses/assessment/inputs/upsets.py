"""The [events] tables, and what a stock with process error may not ask for."""

from collections import Counter
from typing import Any

from pydantic import Field

from rorqual import size_limits
from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.method.biology import BELOW_ONE
from rorqual.analyses.assessment.method.history import Event
from rorqual.analyses.assessment.method.model import NOISE_PARAMETERS, StockModel
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel, dotted, shown
from rorqual.spelling import Key
from rorqual.tables.source import Year


class _EventSettings(StrictModel):
    years: list[Year] | None = Field(None, min_length=1, max_length=size_limits.MAX_YEARS)
    first_year: Year | None = None
    last_year: Year | None = None
    mortality: Any


def read_events(draft: Draft, tables: dict[str, Any]) -> list[Event]:
    return [_read_event(draft, name, table) for name, table in tables.items()]


def _read_event(draft: Draft, name: str, table: Any) -> Event:
    key, error = draft.key_of("events", name), draft.scenario.error
    if not isinstance(table, dict) or (name == "mortality" and "mortality" not in table):
        raise error(
            key,
            f"found {shown(table)}. Give each event a table with a name of your own, such as "
            "[events.die-off], and put its years and mortality in that.",
        )
    given = draft.scenario.parse(_EventSettings, table, key=key)
    if given.years is not None:
        if span := sorted(table.keys() & {"first_year", "last_year"}):
            raise error(key, f"years and {span[0]} conflict. Give a list of years, or a span.")
        if twice := [year for year, count in Counter(given.years).items() if count > 1]:
            raise error(f"{key}.years", f"{twice[0]} is listed twice. List each year once.")
        event = Event(name, tuple(sorted(given.years)))
    elif given.first_year is None:
        raise error(
            key,
            "its years are missing. Give years = [1999, 2000] for a die-off, or first_year for "
            "lasting deaths.",
        )
    elif given.last_year is None:
        event = Event(name, (given.first_year,), is_lasting=True)
    elif given.last_year < given.first_year:
        raise error(key, "last_year is before first_year. Swap them.")
    else:
        event = Event(name, tuple(range(given.first_year, given.last_year + 1)))
    draft.add_parameter(event.parameter, f"{key}.mortality", given.mortality, (0, BELOW_ONE))
    return event


def check_upsets(draft: Draft, model: StockModel, tables: dict[str, Any]) -> None:
    """`tables` are those of the events."""
    for event in model.events:
        _check_event_years(draft, model, event, is_list="years" in tables[event.name])
    target, error = model.target, draft.scenario.error
    is_later = target and target.year != model.first_year
    if model.has_process_error and is_later and "K" in model.parameters:
        remedy = Key("parameters.abundance.year", model.first_year)
        raise error(
            "parameters.abundance.year",
            "with process error, a stock near K forgets where it started, so priors on K and "
            f"on a later abundance would favour slow stocks far below K. Give {remedy}, the "
            "model.start_year, with a prior wide enough for that year.",
            remedies=[remedy],
        )
    counted = [name for name, series in model.surveys.items() if series.component == "calves"]
    if all(model.noisy) and counted:
        raise error(
            dotted(("data", counted[0])),
            "counts of calves cannot be fitted reliably with process error in both the numbers "
            "and the births. Delete parameters.birth_sd, or the other process error.",
            setting="parameters.birth_sd",
        )


def _check_event_years(draft: Draft, model: StockModel, event: Event, *, is_list: bool) -> None:
    key = dotted(("events", event.name, "years" if is_list else "first_year"))
    first, last = model.first_year, model.years[-1]
    if event.years[0] < first:
        raise draft.scenario.error(
            key,
            f"{event.years[0]} is before the model starts in {first}. Correct it, or start "
            "earlier.",
        )
    if (latest := event.years[-1 if is_list else 0]) >= last:
        raise draft.scenario.error(
            key,
            f"deaths in {latest} would first show in {latest + 1}, but the model ends at the start "
            f"of {last}. Correct the year, or add {Key('report_years', [latest + 1])}.",
        )
    if event.years[0] >= model.last_known_year:
        draft.notes.append(
            f'The event "{event.name}" follows all the data, so its mortality is as assumed.'
        )


def refuse_process_error(scenario: Scenario, model: StockModel) -> None:
    """For the analyses that find one best trajectory."""
    if model.has_process_error:
        name = next(name for name in NOISE_PARAMETERS if model.parameters.get(name, 0) != 0)
        raise scenario.error(
            f"parameters.{name}",
            "one trajectory cannot stand for process error, and maximising over its deviations "
            "does not estimate their SD. Run `rorqual assess`, or describe the losses under "
            f"[events] and set {Key(f'parameters.{name}', 0)}.",
            remedies=[Key(f"parameters.{name}", 0)],
        )
