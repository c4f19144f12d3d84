"""The [model] table, and the biological parameters that go with it."""

from collections.abc import Collection
from typing import Annotated, Any, Literal

from pydantic import Field

from rorqual import size_limits
from rorqual.analyses.assessment.inputs.biology_checks import (
    refuse_negative_mortality,
    warn_of_raised_ages,
)
from rorqual.analyses.assessment.inputs.draft import Draft
from rorqual.analyses.assessment.inputs.priors import typical_value
from rorqual.analyses.assessment.inputs.survival import read_survival_by_age
from rorqual.analyses.assessment.method.biology import (
    AgeStructuredBiology,
    Biology,
    LogisticBiology,
)
from rorqual.analyses.assessment.method.priors import Integers, Prior
from rorqual.population.age_structured import GrowthFormula
from rorqual.population.components import ActsOn, Component
from rorqual.population.life_history import Structure
from rorqual.settings.schema import StrictModel, suggestion
from rorqual.spelling import Key
from rorqual.tables.source import TableSource, Year

SCALE_PARAMETERS = ("K", "abundance", "initial_depletion")

_MAX_PREGNANCY = ("min_calving_interval", "max_pregnancy_rate")
_GROWTH = ("msyr", "max_growth_rate")
_FASTEST_PLAUSIBLE_GROWTH = 0.25


class ModelSettings(StrictModel):
    type: Literal["age-structured", "logistic"]
    start_year: Year | None = None
    capacity: dict[str, Any] = Field(default_factory=dict)
    max_age: Annotated[int, Field(ge=3, le=size_limits.MAX_AGE)] | None = None
    plus_group: bool = True
    density_dependence: Component = "1+"
    density_acts_on: ActsOn = "births"
    min_parturition_age: Annotated[int, Field(ge=1)] = 2
    min_recruitment_age: Annotated[int, Field(ge=1)] = 1
    msyr_component: Component = "1+"
    msyl_component: Component = "1+"
    growth_rate_formula: GrowthFormula = "true"
    births_floor: bool = False
    survival: TableSource | None = None
    mortality: TableSource | None = None


def read_biology(draft: Draft, settings: ModelSettings, parameters: dict[str, Any]) -> Biology:
    """Add every parameter but those of `SCALE_PARAMETERS` to the draft."""
    biology = (_logistic if settings.type == "logistic" else _age_structured)(draft, settings)
    ranges = biology.ranges
    for name, value in parameters.items():
        if name in SCALE_PARAMETERS:
            continue
        if name not in ranges:
            raise draft.scenario.error(f"parameters.{name}", _unknown(name, biology))
        draft.add_parameter(name, f"parameters.{name}", value, ranges[name])
    given = parameters.keys()
    _one_of(draft, given, ("msyl", "z"), example="msyl = 0.6")
    _one_of(draft, given, ("process_sd", "process_variance"))
    if isinstance(biology, LogisticBiology):
        _one_of(draft, given, _GROWTH, example="max_growth_rate = { uniform = [0, 0.118] }")
    else:
        _check_life_history(draft, given, biology)
        warn_of_raised_ages(draft, biology)
        if biology.structure.on_mortality:
            refuse_negative_mortality(draft, biology)
    for name in _GROWTH:
        if (rate := typical_value(draft.parameters.get(name, 0.0))) > _FASTEST_PLAUSIBLE_GROWTH:
            draft.warnings.append(
                f"The parameter {name} is about {rate:.2g}, or {rate:.0%} a year, which no whale "
                "manages. Rates are fractions: check that it is not a percentage."
            )
    return biology


def _logistic(draft: Draft, settings: ModelSettings) -> Biology:
    if extra := sorted(settings.model_fields_set - {"type", "start_year", "capacity"}):
        raise draft.scenario.error(
            f"model.{extra[0]}",
            f"the logistic model has no ages or sexes. Delete {', '.join(extra)} (in a scenario, "
            'list them in drop), or set type = "age-structured".',
        )
    return LogisticBiology()


def _age_structured(draft: Draft, settings: ModelSettings) -> Biology:
    if settings.max_age is None:
        raise draft.scenario.error(
            "model.max_age", "this setting is missing. Give the oldest age, as in max_age = 100."
        )
    if settings.survival and settings.mortality:
        raise draft.scenario.error("model", "survival and mortality conflict. Give one of them.")
    if settings.births_floor and settings.density_acts_on == "mortality":
        raise draft.scenario.error(
            "model.births_floor",
            f"this conflicts with {Key('density_acts_on', 'mortality')}, under which the pregnancy "
            "rate never changes. Delete one of them.",
        )
    for name in ("min_parturition_age", "min_recruitment_age"):
        if getattr(settings, name) >= settings.max_age:
            raise draft.scenario.error(
                f"model.{name}",
                f"this conflicts with max_age = {settings.max_age}: every whale is an adult from "
                f"age {settings.max_age - 1}. Lower it, or raise max_age.",
            )
    kind: Literal["survival", "mortality"] = "survival" if settings.survival else "mortality"
    by_age = None
    if source := settings.survival or settings.mortality:
        by_age, reading = read_survival_by_age(source, kind, settings.max_age, settings.plus_group)
        draft.add_reading(f"model.{kind}", reading)
    structure = Structure(
        settings.max_age,
        settings.plus_group,
        settings.density_dependence,
        settings.min_parturition_age,
        settings.min_recruitment_age,
        survival_by_age=by_age,
        births_floor=settings.births_floor,
        density_acts_on=settings.density_acts_on,
    )
    return AgeStructuredBiology(
        structure, settings.msyr_component, settings.msyl_component, settings.growth_rate_formula
    )


def _unknown(name: str, biology: Biology) -> str:
    if name in AgeStructuredBiology(Structure(size_limits.MAX_AGE)).ranges:
        return 'the logistic model has no ages. Delete it, or set model.type = "age-structured".'
    return f"unknown key. {suggestion(name, [*biology.ranges, 'abundance'], 'parameters')}"


def _one_of(
    draft: Draft, given: Collection[str], names: tuple[str, ...], example: str | None = None
) -> str | None:
    """The one of `names` that is given. With an `example`, one must be."""
    found = [name for name in names if name in given]
    if len(found) > 1:
        raise draft.scenario.error(
            "parameters",
            f"{' and '.join(found)} conflict, as each follows from the other. Delete one; a "
            f'scenario does so with drop = ["parameters.{found[0]}"].',
        )
    if not found and example:
        raise draft.scenario.error(
            "parameters", f"{' or '.join(names)} is missing. Add one, such as {example}."
        )
    return found[0] if found else None


def _check_life_history(
    draft: Draft, given: Collection[str], biology: AgeStructuredBiology
) -> None:
    error = draft.scenario.error
    _one_of(draft, given, ("age_at_maturity",), example="age_at_maturity = 10")
    if biology.structure.survival_by_age is None:
        _one_of(draft, given, ("adult_survival",), example="adult_survival = 0.97")
    for name in ("adult_survival", "male_adult_survival"):
        if name in given and biology.structure.survival_by_age is not None:
            raise error(
                f"parameters.{name}", "this conflicts with the table by age in [model]. Keep one."
            )
    growth, pregnancy = _one_of(draft, given, _GROWTH), _one_of(draft, given, _MAX_PREGNANCY)
    if biology.structure.on_mortality:
        _one_of(draft, given, _GROWTH, "msyr = { uniform = [0.01, 0.04] }")
    if not (growth or pregnancy):
        _one_of(draft, given, _GROWTH + _MAX_PREGNANCY, "msyr = { uniform = [0.01, 0.07] }")
    if growth and pregnancy and "juvenile_survival" in given:
        raise error(
            "parameters",
            f"juvenile_survival, {pregnancy} and {growth} conflict, as any two fix the third. "
            "Delete one.",
        )
    if "last_juvenile_age" in given and not (
        (growth and pregnancy) or "juvenile_survival" in given
    ):
        raise error(
            "parameters.last_juvenile_age",
            "this has no effect while juveniles survive as adults do. Delete it, or add "
            "juvenile_survival.",
        )
    if not _is_whole(draft.parameters.get("last_juvenile_age", 0.0)):
        draft.notes.append("last_juvenile_age is rounded to the nearest whole age.")


def _is_whole(prior: Prior | float) -> bool:
    return prior.is_integer() if isinstance(prior, float) else isinstance(prior, Integers)
