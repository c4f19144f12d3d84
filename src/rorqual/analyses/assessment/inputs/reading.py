"""One scenario of a stock file, as a model with the tables behind it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from rorqual import size_limits
from rorqual.analyses.assessment.inputs.biology import ModelSettings, read_biology
from rorqual.analyses.assessment.inputs.catches import read_catch_series
from rorqual.analyses.assessment.inputs.components import ReportComponents, read_components
from rorqual.analyses.assessment.inputs.data import read_data
from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.presets import apply_preset
from rorqual.analyses.assessment.inputs.priors import typical_value
from rorqual.analyses.assessment.inputs.scale import read_capacity, read_scale
from rorqual.analyses.assessment.inputs.upsets import check_upsets, read_events
from rorqual.analyses.assessment.method.history import CatchSeries
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.priors import Prior
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings, dotted
from rorqual.tables.reading import Reading
from rorqual.tables.source import Year

MOST_REPORT_YEARS = 50
MOST_SERIES = 100  # of catches, of data and of events
_PERHAPS_A_PERCENTAGE = 20


class StockSettings(FileSettings):
    year: Year | None = None
    report_years: list[Year] = Field(default_factory=list, max_length=MOST_REPORT_YEARS)
    report_components: ReportComponents = Field(default_factory=list)
    catches: Annotated[dict[str, Any], Field(max_length=MOST_SERIES)]
    model: ModelSettings
    parameters: dict[str, Any]
    data: dict[str, Any] = Field(default_factory=dict, max_length=MOST_SERIES)
    events: dict[str, Any] = Field(default_factory=dict, max_length=MOST_SERIES)
    life_history: str | None = None


@dataclass(frozen=True, eq=False)
class Stock:
    """`readings` are keyed by where each table stands in the file, such as "data.surveys".

    `notes` say what was assumed in reading; `warnings`, what looks wrong.
    """

    scenario: Scenario
    model: StockModel
    readings: Mapping[str, Reading]
    notes: list[str]
    warnings: list[str]

    @property
    def inputs(self) -> dict[str, pd.DataFrame]:
        """The tables as they were understood."""
        return {key: reading.table for key, reading in self.readings.items()}

    @property
    def overviews(self) -> dict[str, list[str]]:
        """For each table: its file, its rows and totals, and any choices made in reading it."""
        return {
            key: [PurePath(reading.origin).name, f"{reading.overview()}.", *reading.notes()]
            for key, reading in self.readings.items()
        }

    @property
    def data_keys(self) -> dict[str, str]:
        """Where each datum stands in the file."""
        return {name: dotted(("data", name)) for name in self.model.data}


def read_stock(scenario: Scenario) -> Stock:
    """Validate everything, so that the model can trust its settings."""
    filled, preset_notes = _with_life_history(scenario)
    settings, draft = filled.parse(StockSettings), Draft(filled)
    draft.notes += preset_notes
    start_year = settings.model.start_year
    biology = read_biology(draft, settings.model, settings.parameters)
    target, pool = read_scale(
        draft, settings.parameters, biology, has_start_year=start_year is not None
    )
    catches = list(read_catch_series(draft, settings.catches, biology).values())
    data = read_data(draft, settings.data, biology)
    first_year = start_year or min(int(series.years[0]) for series in catches)
    after_catches = max(int(series.years[-1]) for series in catches) + 1
    data_years = [year for term in data.values() for _, year in term.needs()]
    year = settings.year or max([after_catches, *data_years, *([target.year] if target else [])])
    if settings.year is None:
        draft.notes.append(f"No year is given, so status is reported for the start of {year}.")
    model = StockModel(
        biology=biology,
        capacity=read_capacity(draft, settings.model.capacity, first_year),
        events=read_events(draft, settings.events),
        parameters=draft.parameters,
        catches=catches,
        data=data,
        first_year=first_year,
        year=year,
        target=target,
        pool=pool,
        report_years=sorted(set(settings.report_years)),
        report_components=read_components(
            scenario, settings.report_components, has_ages=settings.model.type != "logistic"
        ),
    )
    _check_years(scenario, model, start_year, after_catches)
    if pool and model.has_process_error:
        raise scenario.error(
            "parameters.K.pool",
            "this conflicts with process error (process_sd, process_variance or birth_sd), under "
            "which K does not settle the abundance. Delete one of them.",
        )
    check_upsets(draft, model, settings.events)
    draft.notes += _notes_on_catches(model, after_catches)
    draft.warnings += _doubts(model)
    return Stock(scenario, model, draft.readings, draft.notes, draft.warnings)


def _with_life_history(scenario: Scenario) -> tuple[Scenario, list[str]]:
    """The settings with all that their preset supplies, and a note of what that was."""
    name = scenario.values.get("life_history")
    own = [scenario.values.get(key, {}) for key in ("model", "parameters")]
    if name is None or not all(isinstance(table, dict) for table in own):
        return scenario, []
    preset = apply_preset(scenario, name, *own)
    values = scenario.values | {"model": preset.model, "parameters": preset.parameters}
    return replace(scenario, values=values), [preset.note]


def _check_years(
    scenario: Scenario, model: StockModel, start_year: int | None, after_catches: int
) -> None:
    first, last = model.first_year, max(model.year, *model.report_years, after_catches)
    origin = "model.start_year" if start_year else "the first year of the catches"
    earlier = "start earlier" if start_year else "add rows of zero catch for the earlier years"
    dated = {"year": [model.year], "report_years": list(model.report_years)}
    if model.target:
        dated["parameters.abundance.year"] = [model.target.year]
    for name, term in model.data.items():
        dated[dotted(("data", name))] = [year for _, year in term.needs()]
    for key, years in dated.items():
        cut = " (first_year and last_year keep part of a table)" if key.startswith("data") else ""
        if years and min(years) < first:
            raise scenario.error(
                key,
                f"{min(years)} is before the model starts in {first}, {origin}. Correct it, leave "
                f"it out{cut}, or {earlier}.",
            )
        if years and max(years) > last:
            raise scenario.error(
                key,
                f"{max(years)} is after the model ends in {last}. Correct it, leave it out{cut}, "
                "or give a later year for the status.",
            )
    if len(model.years) > size_limits.MAX_YEARS:
        raise scenario.error(
            "year",
            f"the model would run from {first} to {model.years[-1]}, more than "
            f"{size_limits.MAX_YEARS:,} years. Check the years, or give a later model.start_year.",
        )


def _landed(series: CatchSeries, first_year: int, last_year: int) -> float:
    inside = (series.years >= first_year) & (series.years <= last_year)
    return float((series.landed if series.high is None else series.high)[inside].sum())


def _notes_on_catches(model: StockModel, after_catches: int) -> Iterator[str]:
    first, last = model.first_year, model.years[-1]
    if any(_landed(series, size_limits.FIRST_YEAR, first - 1) for series in model.catches):
        yield f"Catches before {first} are left out, as the model starts then."
    if any(_landed(series, last, size_limits.LAST_YEAR) for series in model.catches):
        yield f"Catches from {last} on have no effect, as the model ends at the start of that year."
    if after_catches < last:
        span = str(last - 1) if after_catches == last - 1 else f"{after_catches} to {last - 1}"
        yield f"The catches end in {after_catches - 1}. None are assumed for {span}."


def _doubts(model: StockModel) -> Iterator[str]:
    first, last = model.first_year, model.years[-1]
    caught = sum(_landed(series, first, last - 1) for series in model.catches)
    can_move = model.capacity or model.events or model.has_process_error
    if not caught and model.starts_at_K and not can_move:
        yield (
            f"No whales are caught from {first} to {last - 1}, so the stock stays at K. Check the "
            "catches, or give model.start_year to let it start below K."
        )
    yield from _likely_percentages(model)
    seen: dict[tuple[int, float], str] = {}
    for name, series in model.surveys.items():
        for survey in zip(series.years.tolist(), series.estimates.tolist(), strict=True):
            if seen.setdefault(survey, name) != name:
                yield (
                    f'The estimate of {survey[1]:,g} for {survey[0]} is in both "{seen[survey]}" '
                    f'and "{name}", so it counts twice. If it is one survey, leave one out.'
                )
                break


def _likely_percentages(model: StockModel) -> Iterator[str]:
    """Multiples so large that they were probably meant as percentages."""
    multiples: dict[str, Prior | float] = {
        f"model.capacity.{year}": model.parameters[name] for year, name in model.capacity if name
    }
    for name, series in model.surveys.items():
        if (bias := series.bias) != "free":
            key = dotted(("data", name, "bias"))
            multiples[key] = model.parameters[bias] if isinstance(bias, str) else bias
    for key, prior in multiples.items():
        if (typical := typical_value(prior)) >= _PERHAPS_A_PERCENTAGE:
            yield (
                f"The setting {key} is about {typical:.3g}, which means {typical:.3g} times as "
                f"many whales. If {typical:.3g}% was meant, write {typical / 100:.3g}."
            )
