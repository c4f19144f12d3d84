"""An operating model: a stock, its surveys, its removals and the changes that it goes through."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rorqual.analyses.assessment.inputs.future import DieOffSettings, HuntSettings, read_hunt
from rorqual.analyses.trials.inputs.stock import StockSettings, impossibility, read_stocks
from rorqual.analyses.trials.inputs.values import (
    LONGEST_TRIAL,
    Multiple,
    Year,
    refuse_together,
    refuse_unused,
    schedule_within,
)
from rorqual.analyses.trials.method.design import Species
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

    def plan(self, trial_years: int) -> SurveyPlan:
        errors: ErrorModel = LognormalErrors(self.cv, self.true_cv or self.cv)
        if self.type == "commission":
            errors = CommissionErrors(self.cv, self.process_error, self.min_degrees_of_freedom)
        years = sorted(self.years or range(self.first_year, self.last_year + 1, self.interval))
        in_time = tuple(year for year in years if year + self.delay < trial_years)
        return SurveyPlan(in_time, errors, self.bias, self.delay)


class RemovalSettings(HuntSettings):
    multiplier: Multiple = UNCHANGING
    past_multiplier: Annotated[float, Field(ge=0.01, le=100)] = 1.0
    cv: Annotated[float, Field(ge=0, le=3)] = 0.0


class ChangeSettings(DieOffSettings):
    K_multiplier: Multiple = UNCHANGING
    msyr_multiplier: Multiple = UNCHANGING


class OperatingModelSettings(StrictModel):
    stock: StockSettings
    surveys: SurveySettings = Field(default_factory=SurveySettings)
    removals: RemovalSettings = Field(default_factory=RemovalSettings)
    changes: ChangeSettings = Field(default_factory=ChangeSettings)


def read_species(
    scenario: Scenario, name: str, settings: OperatingModelSettings, years: int
) -> tuple[Species, list[str]]:
    """The operating model and any warnings about it. A lone stock has an empty name."""
    prefix = f"species.{name}." if name else ""
    stocks = read_stocks(scenario, f"{prefix}stock", settings.stock)
    removals, changes = settings.removals, settings.changes
    if removals.past_multiplier != 1 and not stocks.past_catches.any():
        raise scenario.error(
            f"{prefix}removals.past_multiplier", "this stock has no past catches. Delete it."
        )
    for factor in (min(changes.msyr_multiplier.values), max(changes.msyr_multiplier.values)):
        if factor != 1 and (reason := impossibility(with_msyr_times(stocks.dynamics, factor))):
            raise scenario.error(
                f"{prefix}changes.msyr_multiplier",
                f"at {factor:g} times its MSYR the stock cannot exist: {reason}. Stay nearer to 1.",
            )
    plan = settings.surveys.plan(years)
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
        plan,
        Removals(removals.multiplier, removals.cv, removals.past_multiplier, hunt),
        Changes(changes.K_multiplier, changes.msyr_multiplier, changes.die_offs),
    )
    lead = f"{name}: " if name else ""
    return species, [
        Doubt(lead + each, getattr(each, "remedies", ())) for each in [*stocks.warnings, *doubts]
    ]
