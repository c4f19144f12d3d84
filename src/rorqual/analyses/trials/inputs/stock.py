"""The [stock] table of a trial: fixed parameters, or the draws of a saved assessment."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from rorqual.analyses.assessment.method.future_doubts import plan_in_words
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.assessment.saved import reopen
from rorqual.analyses.trials.inputs.values import (
    LONGEST_TRIAL,
    Fraction,
    refuse_together,
    refuse_unused,
    schedule_within,
)
from rorqual.analyses.trials.method.schedule import Schedule
from rorqual.analyses.trials.method.stocks import hunted_stock, stable_stock
from rorqual.doubts import Doubt, Remedy
from rorqual.errors import InputError
from rorqual.population.age_structured import AgeStructured
from rorqual.population.calibration import calibrate, largest_growth_rate, largest_msyr
from rorqual.population.components import ActsOn, Component
from rorqual.population.faults import EXPLANATIONS, Fault, beyond_mortality
from rorqual.population.life_history import LifeHistory, Structure
from rorqual.population.logistic import Logistic
from rorqual.population.projection import Dynamics
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel
from rorqual.spelling import Key

_AGES = ("age_at_parturition", "age_at_recruitment", "min_parturition_age")
_AGE_STRUCTURED_ONLY = (
    *_AGES,
    "max_age",
    "mortality",
    "parturition_width",
    "recruitment_width",
    "density_dependence",
    "density_acts_on",
    "msyr_component",
    "msyl_component",
    "birth_sd",
)
_Years = Annotated[int, Field(ge=0, le=LONGEST_TRIAL // 2)]
_Age = Annotated[float, Field(ge=0, le=200)]


Size = Annotated[float, Field(ge=1, le=1e9)]


class BiologySettings(StrictModel):
    """The defaults are those of the Commission's single-stock trials."""

    type: Literal["age-structured", "logistic"] = "age-structured"
    msyr: Annotated[float, Field(ge=1e-5, le=0.3)] | None = None
    max_growth_rate: Annotated[float, Field(ge=1e-5, le=0.5)] | None = None
    msyl: Fraction = 0.6
    z: Annotated[float, Field(ge=0.01, le=50)] | None = None
    max_age: Annotated[int, Field(ge=2, le=200)] = 20
    mortality: Annotated[Schedule, schedule_within(0.001, 3, "age")] = Schedule(
        (4, 20), (0.04, 0.07)
    )
    age_at_parturition: _Age = 7.0
    parturition_width: _Age = 1.2
    min_parturition_age: Annotated[int, Field(ge=1)] = 1
    age_at_recruitment: _Age = 7.0
    recruitment_width: _Age = 1.2
    density_dependence: Component = "1+"
    density_acts_on: ActsOn = "births"
    msyr_component: Component = "1+"
    msyl_component: Component = "1+"
    process_sd: Annotated[float, Field(ge=0, le=1)] = 0.0
    birth_sd: Annotated[float, Field(ge=0, le=3)] = 0.0

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        self._check()
        return self

    def _check(self) -> None:
        refuse_together(self, "msyr", ["max_growth_rate"])
        refuse_together(self, "msyl", ["z"])
        if self.msyr is None and self.max_growth_rate is None:
            raise ValueError("the stock has no productivity. Give msyr or max_growth_rate.")
        if self.type == "logistic":
            refuse_unused(self, _AGE_STRUCTURED_ONLY, "in a logistic stock")
        for key in _AGES:
            if getattr(self, key) > self.max_age - 1:
                raise ValueError(
                    f"{key} is {getattr(self, key):g}, but all animals are adults from "
                    f"max_age - 1, which is {self.max_age - 1}. Raise max_age."
                )


class StockSettings(BiologySettings):
    """A lone stock, which also has a size and a past."""

    posterior: Any = None
    K: Size = 10_000.0
    depletion: Annotated[float, Field(ge=0.001, le=1)] | None = None
    catch_years: _Years = 30
    protected_years: _Years = 0

    def _check(self) -> None:
        if self.posterior is not None:
            others = sorted(self.model_fields_set - {"posterior"})
            refuse_unused(self, others, "beside posterior, whose draws fix the whole stock")
            return
        super()._check()
        if self.depletion is None:
            raise ValueError("depletion is missing. Give the stock's size in year 0 over its K.")
        if not self.catch_years and self.protected_years:
            raise ValueError("protected_years follow catches. Give catch_years above 0.")


def read_stocks(scenario: Scenario, key: str, settings: StockSettings) -> Timeline:
    """The stocks that replicates are drawn from."""
    if (saved := settings.posterior) is not None:
        with scenario.blamed(f"{key}.posterior"):
            timeline = reopen(scenario.path(saved) if isinstance(saved, str) else saved).timeline
        if not timeline.planned_years:
            return timeline
        replaced = (
            f"The trial starts in {timeline.year}, the last known year of the assessment, and "
            f"leaves out {plan_in_words(timeline)}: the rule's catches take their place. To "
            "count them, assess the stock to the year after its last catch."
        )
        return replace(timeline, warnings=[*timeline.warnings, replaced])

    assert settings.depletion is not None
    start = (read_dynamics(scenario, key, settings), settings.K, settings.depletion)
    if settings.catch_years:
        stocks = hunted_stock(*start, settings.catch_years, settings.protected_years)
    else:
        stocks = stable_stock(*start)
    if stocks is None:
        raise scenario.error(
            f"{key}.depletion",
            f"no level catch leaves the stock at {settings.depletion:g} of K in year 0. Raise it, "
            "or give more catch_years or fewer protected_years.",
        )
    return with_biology(stocks, key, settings)


def read_dynamics(scenario: Scenario, key: str, settings: BiologySettings) -> Dynamics:
    dynamics = _dynamics(settings)
    if isinstance(dynamics, AgeStructured) and dynamics.faults[0] == Fault.TOO_PRODUCTIVE:
        raise _too_productive(scenario, key, settings, dynamics.life)
    if reason := impossibility(dynamics):
        raise scenario.error(key, f"no such stock can exist: {reason}. Change MSYL or the rate.")
    return dynamics


def with_biology(stocks: Timeline, key: str, settings: BiologySettings) -> Timeline:
    """Stocks with the process error of their settings, and any warning about these."""
    noise = settings.model_dump(include={"process_sd", "birth_sd"})
    stocks = replace(stocks, values={name: sd for name, sd in noise.items() if sd})
    if settings.age_at_recruitment < 1 and not settings.recruitment_width:
        mended = Key(f"{key}.age_at_recruitment", 1)
        doubt = Doubt(
            f"An age_at_recruitment of {settings.age_at_recruitment:g} gives the same numbers as "
            f"one of 1, because calves are never recruited. If that is meant, write {mended}.",
            [Remedy("Use an age of 1", (mended,))],
        )
        return replace(stocks, warnings=[*stocks.warnings, doubt])
    return stocks


def _too_productive(
    scenario: Scenario, key: str, stock: BiologySettings, life: LifeHistory
) -> InputError:
    name, largest = "max_growth_rate", largest_growth_rate(life)
    if stock.msyr is not None:
        name, largest = "msyr", largest_msyr(life, **_shape(stock), **_components(stock))
    in_commission_file = " (MSYR1 in the Commission's COPY.dat)" * (name == "msyr")
    allowed = float(np.floor(largest[0] * 1e4) / 1e4)
    return scenario.error(
        f"{key}.{name}",
        f"{beyond_mortality(name, largest[0])} Give {name}{in_commission_file} as {allowed:g} or "
        "less.",
        remedies=[Key(f"{key}.{name}", allowed)],
    )


def _shape(stock: BiologySettings) -> dict[str, Any]:
    return {"msyl": stock.msyl if stock.z is None else None, "z": stock.z}


def _components(stock: BiologySettings) -> dict[str, Any]:
    return {"msyr_component": stock.msyr_component, "msyl_component": stock.msyl_component}


def impossibility(dynamics: Dynamics) -> str | None:
    """Why one of the stocks cannot be simulated, if any cannot."""
    faults = dynamics.faults[dynamics.faults != Fault.NONE]
    if faults.size:
        return EXPLANATIONS[Fault(faults[0])]
    if isinstance(dynamics, Logistic) and (dynamics.growth_rate * dynamics.z >= 2).any():
        return "its density dependence is so strong that it would never settle at K"
    return None


def _dynamics(stock: BiologySettings) -> Dynamics:
    production = {"msyr": stock.msyr, "max_growth_rate": stock.max_growth_rate, **_shape(stock)}
    if stock.type == "logistic":
        return Logistic.of(**production)
    survival = np.exp([-stock.mortality.at(age) for age in range(stock.max_age + 1)])
    structure = Structure(
        stock.max_age,
        density_dependence=stock.density_dependence,
        min_parturition_age=stock.min_parturition_age,
        survival_by_age=np.array([survival, survival]),
        density_acts_on=stock.density_acts_on,
    )
    life = LifeHistory.of(
        structure,
        parturition_age=stock.age_at_parturition,
        parturition_width=stock.parturition_width,
        recruitment_age=stock.age_at_recruitment,
        recruitment_width=stock.recruitment_width,
    )
    return calibrate(life, **production, **_components(stock))
