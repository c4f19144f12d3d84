"""The life history and the harvest pattern of `selectivity`."""

from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from rorqual import size_limits
from rorqual.analyses.selectivity.method.life_cycle import (
    LEAST_GROWTH,
    LifeCycle,
    VitalRates,
    build_life_cycle,
)
from rorqual.analyses.selectivity.method.patterns import PATTERNS, Pattern
from rorqual.errors import InputError
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings, StrictModel

Share = Annotated[float, Field(ge=0, le=1)]
Age = Annotated[int, Field(ge=1, le=size_limits.MAX_AGE)]
_BY_AGE = (
    BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
    Field(min_length=1),
)
_CLASSES = ("males", "females", "cows", "calves")


class LifeHistorySettings(StrictModel):
    survival: Annotated[list[Annotated[float, Field(gt=0, le=1)]], *_BY_AGE]
    first_calving_age: Age
    last_age: Age
    one_year_interval: Share
    birth_rate: Annotated[list[Share], *_BY_AGE] | None = None
    growth_rate: float | None = None
    female_share_of_births: Annotated[float, Field(gt=0, lt=1)] = 0.5
    source: str = ""

    @field_validator("growth_rate")
    @classmethod
    def _is_a_rate_of_growth(cls, rate: float) -> float:
        if rate >= 1:
            raise ValueError(
                f"found {rate:g}. Give a fraction: 0.065 for 6.5% a year, or for λ = 1.065."
            )
        if rate < LEAST_GROWTH:
            raise ValueError(
                f"found {rate:g}. A stock that does not grow has no surplus to harvest. Give its "
                "growth without a harvest."
            )
        return rate

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.birth_rate is None and self.growth_rate is None:
            raise ValueError("growth is not known. Give growth_rate, birth_rate or both.")
        if self.last_age <= self.first_calving_age:
            raise ValueError("last_age must be above first_calving_age. Check them.")
        for key, first_age in (("survival", 0), ("birth_rate", self.first_calving_age)):
            if (oldest := first_age + len(getattr(self, key) or ()) - 1) > self.last_age:
                raise ValueError(
                    f"{key} starts at age {first_age}, so its values run to age {oldest}, past "
                    "last_age. Shorten the list, or raise last_age."
                )
        return self


class HarvestSettings(StrictModel):
    pattern: Annotated[int, Field(ge=min(PATTERNS), le=max(PATTERNS))] | None = None
    males: Share = 0
    females: Share = 0
    cows: Share = 0
    calves: Share = 0
    linked: bool = False
    first_age: Age = 1
    last_age: Age | None = None
    transfer: bool = True

    @model_validator(mode="after")
    def _is_one_pattern(self) -> Self:
        given = self.model_fields_set
        own = sorted(given - {"pattern", "transfer"})
        if self.pattern and own:
            raise ValueError(
                f"pattern conflicts with {', '.join(own)}. Give a numbered pattern or your own; "
                'in a scenario, start afresh with drop = ["harvest"].'
            )
        if own and not any(getattr(self, name) for name in _CLASSES):
            raise ValueError("nothing is hunted. Set males, females, cows or calves above 0.")
        if self.linked and (not self.cows or ("calves" in given and self.calves != self.cows)):
            raise ValueError(
                "linked calves are taken with their mothers, and only then. Set cows above 0, and "
                "leave calves out."
            )
        if self.last_age and self.first_age > self.last_age:
            raise ValueError("first_age is above last_age. Swap them.")
        return self

    def to_pattern(self) -> Pattern:
        own = self.model_dump(exclude={"pattern", "transfer"}, exclude_unset=True)
        if not own:
            return PATTERNS[self.pattern or 1]
        if self.linked:
            own["calves"] = self.cows
        return Pattern("your own", **own)


class SelectivitySettings(FileSettings):
    life_history: LifeHistorySettings
    harvest: HarvestSettings = Field(default_factory=HarvestSettings)


@dataclass(frozen=True)
class Harvest:
    """`source` is the user's note on where the life history comes from."""

    where: str
    cycle: LifeCycle
    source: str
    pattern: Pattern
    transfer: bool


def read_harvest(scenario: Scenario) -> Harvest:
    settings = scenario.parse(SelectivitySettings)
    life, harvest = settings.life_history, settings.harvest
    if harvest.first_age > life.last_age:
        message = f"no whale lives past {life.last_age}, the life history's last_age. Lower it."
        raise scenario.error("harvest.first_age", message)
    try:
        cycle = build_life_cycle(VitalRates(**life.model_dump(exclude={"source"})))
    except InputError as error:
        raise scenario.error("", f"life_history.{error}") from None
    return Harvest(scenario.where, cycle, life.source, harvest.to_pattern(), harvest.transfer)
