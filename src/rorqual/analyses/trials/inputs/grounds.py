"""A rule's `areas` and `taken_in`."""

from dataclasses import replace
from typing import Any

import numpy as np

from rorqual.analyses.catch_limits.inputs.areas.layout import (
    read_layout,
    refuse_gaps,
    refuse_unknown_sub_areas,
)
from rorqual.analyses.catch_limits.method.areas.layout import Layout
from rorqual.analyses.catch_limits.method.areas.unions import gaps
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.analyses.trials.inputs.values import NO_SUB_AREAS, refuse_unknown
from rorqual.analyses.trials.method.area_rules import Grounds
from rorqual.analyses.trials.method.design import Species
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel, dotted
from rorqual.spelling import as_toml

EVERYWHERE = "all"  # the Small Area of a rule that has no areas of its own


class GroundSettings(StrictModel):
    areas: Any = None
    taken_in: dict[str, list[str | int]] | None = None


def read_grounds(
    scenario: Scenario, key: str, settings: GroundSettings, species: Species, *, needs_totals: bool
) -> Grounds:
    """A rule that does not need totals, and has no areas, skips the periods with a part missing."""
    ocean = species.ocean
    if ocean.is_lone:
        for name in sorted(settings.model_fields_set & set(GroundSettings.model_fields)):
            raise scenario.error(f"{key}.{name}", NO_SUB_AREAS)
        return Grounds.lone()
    if settings.areas is None:
        layout = _everywhere(scenario, key, species, needs_totals)
    else:
        layout = _own_layout(scenario, f"{key}.areas", settings.areas, species)
    taken_in = {area.name: area.sub_areas for area in layout.of_kind("small")}
    refuse_unknown(scenario, f"{key}.taken_in", settings.taken_in or (), taken_in, "Small Area")
    for name, places in (settings.taken_in or {}).items():
        hunted = tuple(dict.fromkeys(map(str, places)))
        where = f"{key}.{dotted(('taken_in', name))}"
        refuse_unknown(scenario, where, hunted, taken_in[name], "sub-area")
        taken_in[name] = hunted
    start = ocean.first_year or 0
    periods = tuple((first - start, last - start) for first, last in layout.periods)
    return Grounds(replace(layout, periods=periods), taken_in, ocean.sub_areas)


def _everywhere(scenario: Scenario, key: str, species: Species, needs_totals: bool) -> Layout:
    surveyed = tuple(species.surveys.errors)
    layout = replace(Layout.whole(surveyed, EVERYWHERE), missing_parts="skip")
    for gap in (
        gaps(layout, layout.areas[EVERYWHERE], _survey_years(species)) if needs_totals else ()
    ):
        areas = as_toml({"small": {EVERYWHERE: list(surveyed)}, "missing_parts": "skip"})
        raise scenario.error(
            key,
            f"without areas the rule adds up every surveyed sub-area, but {gap.part} has no "
            f"estimate for {gap.first_year}, when another has. Give it areas that say how to add "
            f"them, with survey_periods or as in areas = {areas}.",
        )
    return layout


def _own_layout(scenario: Scenario, key: str, values: Any, species: Species) -> Layout:
    layout, ocean = read_layout(scenario, key, values), species.ocean
    refuse_unknown_sub_areas(scenario, key, layout, ocean.sub_areas, "holds no stock")
    for name, area in layout.areas.items():
        if name in ocean.sub_areas and area.sub_areas != (name,):
            raise scenario.error(
                key, f"{area.title} has the name of another sub-area. Choose a different one."
            )
    if layout.periods and ocean.first_year is None:
        raise scenario.error(
            f"{key}.survey_periods",
            "these are calendar years. Give first_year, the calendar year of year 0.",
        )
    surveys = _survey_years(species)
    refuse_gaps(scenario, key, layout, surveys)
    return layout


def _survey_years(species: Species) -> dict[str, Series]:
    """Series with only the calendar years of each sub-area's real and simulated surveys."""
    ocean, none, found = species.ocean, Series.none(), {}
    for name in ocean.sub_areas:
        years = np.r_[ocean.past_surveys.get(name, none).years, species.survey_years(name)]
        found[name] = none._replace(years=years.astype(np.int64) + (ocean.first_year or 0))
    return found
