"""A sighting survey's file, as the inputs of `trend` or of `power`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rorqual.analyses.surveys.inputs.classes import find_class
from rorqual.analyses.surveys.inputs.settings import AssumedSettings, ModelSettings, SurveySettings
from rorqual.analyses.surveys.inputs.strata import read_strata
from rorqual.analyses.surveys.method.power import Assumptions, Plan
from rorqual.analyses.surveys.method.strata import AREA, FEWEST_YEARS, Strata
from rorqual.kernels.arrays import Floats
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import suggestion
from rorqual.tables.reading import Reading
from rorqual.tables.wording import counted, listed


@dataclass(frozen=True)
class TrendInputs:
    strata: Strata
    model: ModelSettings
    area_sizes: Floats | None
    covariate_name: str | None
    reading: Reading


@dataclass(frozen=True)
class PowerInputs:
    strata: Strata
    model: ModelSettings
    assumptions: Assumptions | None
    plan: Plan
    removes_trend: bool
    reading: Reading


def read_trend(scenario: Scenario) -> TrendInputs:
    settings = scenario.parse(SurveySettings)
    strata, reading = read_strata(settings.survey)
    sizes = _area_sizes(scenario, settings.survey.area_sizes, strata)
    return TrendInputs(strata, settings.model, sizes, settings.survey.covariate, reading)


def read_power(scenario: Scenario) -> PowerInputs:
    settings = scenario.parse(SurveySettings)
    power = settings.power
    if power.remove_trend and power.assumed:
        raise scenario.error("power.remove_trend", "this conflicts with power.assumed. Keep one.")
    strata, reading = read_strata(settings.survey, counts=power.assumed is None)
    years = strata.years if power.years is None else np.array(power.years)
    if years.size < FEWEST_YEARS:
        raise scenario.error(
            "power.years",
            f"too few years for a trend: {reading.origin} has {counted(years.size, 'year')} with "
            f"effort, and {FEWEST_YEARS} are needed. List the years of the surveys that you plan.",
        )
    plan = Plan(
        years=years,
        changes=power.changes,
        levels=power.levels or [settings.model.level],
        target_power=power.target_power,
        interval=power.interval,
        max_years=power.max_years,
        max_rate=power.max_rate,
    )
    assumptions = _assumptions(scenario, power.assumed, strata) if power.assumed else None
    return PowerInputs(strata, settings.model, assumptions, plan, power.remove_trend, reading)


def _area_sizes(
    scenario: Scenario, given: dict[str, float] | None, strata: Strata
) -> Floats | None:
    """Sizes of areas that have no rows are passed over, so that `where` can choose among areas."""
    key = "survey.area_sizes"
    if given is None:
        return None
    if AREA not in strata.factors:
        raise scenario.error(
            key, 'the table has no column of areas. Name it, as in columns = { area = "NAME" }.'
        )
    areas = list(strata.factors[AREA].categories)
    sizes = _by_class(scenario, key, given, areas, others_allowed=True)
    if lacking := [area for area in areas if area not in sizes]:
        raise scenario.error(key, f"there is no size for area {listed(lacking)}. Add it.")
    return np.array([sizes[area] for area in areas])


def _assumptions(scenario: Scenario, assumed: AssumedSettings, strata: Strata) -> Assumptions:
    effects = {}
    for name, given in assumed.effects.items():
        key = f"power.assumed.effects.{name}"
        if name not in strata.factors:
            advice = suggestion(name, strata.factors, "factors")
            raise scenario.error(
                key, f"this is neither the area nor a condition. {advice}", choices=strata.factors
            )
        effects[name] = _by_class(scenario, key, given, list(strata.factors[name].categories))
    return Assumptions(assumed.rate, effects, assumed.residual_sd)


def _by_class(
    scenario: Scenario,
    key: str,
    given: Mapping[str, float],
    classes: Sequence[str],
    *,
    others_allowed: bool = False,
) -> dict[str, float]:
    values: dict[str, float] = {}
    for written, value in given.items():
        found = find_class(written, classes)
        if found in values:
            raise scenario.error(key, f"{found} is given twice. Remove one.")
        if found is not None:
            values[found] = value
        elif not others_allowed:
            advice = suggestion(written, classes, "classes")
            raise scenario.error(
                key, f"no row with effort has the class {written}. {advice}", choices=classes
            )
    return values
