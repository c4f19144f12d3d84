"""An operating model: a stock, its surveys, its removals and the changes that it goes through."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rorqual.analyses.assessment.inputs.future import DieOffSettings, HuntSettings, read_hunt
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.trials.inputs.stock import (
    BiologySettings,
    StockSettings,
    impossibility,
    read_stocks,
)
from rorqual.analyses.trials.inputs.values import (
    LONGEST_TRIAL,
    NO_SUB_AREAS,
    Multiple,
    Year,
    refuse_together,
    refuse_unused,
    schedule_within,
)
from rorqual.analyses.trials.method.design import Species
from rorqual.analyses.trials.method.ocean import Ocean
from rorqual.analyses.trials.method.operating_model import Changes, Removals, with_msyr_times
from rorqual.analyses.trials.method.schedule import UNCHANGING, Schedule
from rorqual.analyses.trials.method.survey_models import (
    CommissionErrors,
    ErrorModel,
    LognormalErrors,
    SurveyPlan,
)
from rorqual.doubts import Doubt
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel

_Cv = Annotated[Schedule, schedule_within(0.001, 3)]


class SurveySettings(StrictModel):
    type: Literal["commission", "lognormal"] = "commission"
    interval: Annotated[int, Field(ge=1, le=LONGEST_TRIAL)] = 5
    first_year: Year = -1
    last_year: Year = LONGEST_TRIAL
    years: Annotated[list[Year], Field(min_length=1)] | None = None
    delay: Annotated[int, Field(ge=0, le=100)] = 1
    bias: Multiple = UNCHANGING
    cv: _Cv = Schedule.constant(0.2)
    true_cv: _Cv | None = None
    process_error: Annotated[float, Field(ge=0, le=100)] = 1.0
    min_degrees_of_freedom: Annotated[float, Field(ge=1, le=1e6)] = 5.0
    areas: Annotated[list[str | int], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        refuse_together(self, "years", ["interval", "first_year", "last_year"])
        if self.type == "commission":
            refuse_unused(self, ["true_cv"], 'unless type = "lognormal"')
        else:
            refuse_unused(self, ["process_error", "min_degrees_of_freedom"], "in lognormal surveys")
        if self.last_year < self.first_year:
            raise ValueError("last_year comes before first_year. Put them in order.")
        if self.years and len(set(self.years)) < len(self.years):
            raise ValueError("years names a year twice. A year has one survey at most.")
        return self

    def plan(self, trial_years: int, sub_areas: Iterable[str]) -> SurveyPlan:
        errors: ErrorModel = LognormalErrors(self.cv, self.true_cv or self.cv)
        if self.type == "commission":
            errors = CommissionErrors(self.cv, self.process_error, self.min_degrees_of_freedom)
        years = sorted(self.years or range(self.first_year, self.last_year + 1, self.interval))
        in_time = tuple(year for year in years if year + self.delay < trial_years)
        surveyed = map(str, self.areas or sub_areas)
        return SurveyPlan(in_time, dict.fromkeys(surveyed, errors), self.bias, self.delay)


class RemovalSettings(HuntSettings):
    multiplier: Multiple = UNCHANGING
    past_multiplier: Annotated[float, Field(ge=0.01, le=100)] = 1.0
    cv: Annotated[float, Field(ge=0, le=3)] = 0.0
    fixed: dict[str, Annotated[Schedule, schedule_within(0, 1e9)]] = Field(default_factory=dict)


class ChangeSettings(DieOffSettings):
    K_multiplier: Multiple = UNCHANGING
    msyr_multiplier: Multiple = UNCHANGING


class OperatingModelSettings(StrictModel):
    stock: BiologySettings
    surveys: SurveySettings = Field(default_factory=SurveySettings)
    removals: RemovalSettings = Field(default_factory=RemovalSettings)
    changes: ChangeSettings = Field(default_factory=ChangeSettings)


class LoneStockSettings(OperatingModelSettings):
    stock: StockSettings


def read_lone_stock(
    scenario: Scenario, name: str, settings: LoneStockSettings, years: int
) -> tuple[Species, list[str]]:
    """The operating model and any warnings about it. Its name is empty unless under a need."""
    prefix = _prefix(name)
    by_area = {"surveys.areas": settings.surveys.areas, "removals.fixed": settings.removals.fixed}
    for key in filter(by_area.get, by_area):
        raise scenario.error(prefix + key, NO_SUB_AREAS)
    stocks = read_stocks(scenario, f"{prefix}stock", settings.stock)
    return read_species(scenario, name, settings, years, stocks, Ocean.lone(stocks.past_catches))


def _prefix(name: str) -> str:
    return f"species.{name}." if name else ""


def read_species(
    scenario: Scenario,
    name: str,
    settings: OperatingModelSettings,
    years: int,
    stocks: Timeline,
    ocean: Ocean,
) -> tuple[Species, list[str]]:
    """These stocks, with the surveys, removals and changes of the settings."""
    prefix = _prefix(name)
    removals, changes = settings.removals, settings.changes
    if removals.past_multiplier != 1 and not ocean.past_deaths.any():
        raise scenario.error(
            f"{prefix}removals.past_multiplier", "this stock has no past catches. Delete it."
        )
    for factor in (min(changes.msyr_multiplier.values), max(changes.msyr_multiplier.values)):
        if factor != 1 and (reason := impossibility(with_msyr_times(stocks.dynamics, factor))):
            raise scenario.error(
                f"{prefix}changes.msyr_multiplier",
                f"at {factor:g} times its MSYR the stock cannot exist: {reason}. Stay nearer to 1.",
            )
    plan = settings.surveys.plan(years, ocean.sub_areas)
    if not plan.years:
        raise scenario.error(
            f"{prefix}surveys",
            f"no survey is reported before the trial ends in year {years}. Years count from 0, "
            "the first year of management: give earlier ones, or a shorter delay.",
        )
    hunt, doubts = read_hunt(scenario, f"{prefix}removals", removals, [stocks])
    if stocks.capacity_changes and not changes.K_multiplier.is_always(1):
        doubts.append(
            f"K already changes after {stocks.year} in the assessment, and "
            f"{prefix}changes.K_multiplier multiplies that. If it is the same change, delete it."
        )
    species = Species(
        name,
        stocks,
        ocean,
        plan,
        Removals(removals.multiplier, removals.cv, removals.past_multiplier, hunt, removals.fixed),
        Changes(changes.K_multiplier, changes.msyr_multiplier, changes.die_offs),
    )
    lead = f"{name}: " if name else ""
    return species, [
        Doubt(lead + each, getattr(each, "remedies", ())) for each in [*stocks.warnings, *doubts]
    ]
