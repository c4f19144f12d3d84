"""The keys of a sighting survey's file, which serves both `trend` and `power`."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from rorqual import size_limits
from rorqual.analyses.surveys.method.strata import FEWEST_YEARS
from rorqual.settings.schema import FileSettings, StrictModel
from rorqual.tables.source import TableSource, Year


def _change(change: float) -> float:
    if change == 0:
        raise ValueError("no change is always simulated, to give the false alarms. Remove the 0.")
    if abs(change) > 0.5:
        raise ValueError(f"found {change:g}. Give a fraction within ±0.5: -0.05 is a 5% decline.")
    return change


def _level(level: float) -> float:
    if not 0 < level <= 0.5:
        raise ValueError(f"found {level:g}. Give a fraction above 0 and at most 0.5, such as 0.05.")
    return level


_AS_LIST = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
_DISTINCT = AfterValidator(lambda values: sorted(set(values)))
Positive = Annotated[float, Field(ge=1e-12, le=1e12)]
Level = Annotated[float, AfterValidator(_level)]
Change = Annotated[float, AfterValidator(_change)]
Changes = Annotated[list[Change], Field(min_length=1, max_length=20), _AS_LIST, _DISTINCT]
Levels = Annotated[list[Level], Field(min_length=1, max_length=5), _AS_LIST, _DISTINCT]
Years = Annotated[list[Year], _DISTINCT]
Conditions = Annotated[list[str], Field(max_length=size_limits.MAX_CONDITIONS), _AS_LIST]
Effect = Annotated[float, Field(ge=-20, le=20)]


class StrataSource(TableSource):
    conditions: Conditions = Field(default_factory=list)
    covariate: str | None = None
    area_sizes: dict[str, Positive] | None = None
    pool: bool = False


class ModelSettings(StrictModel):
    level: Level = 0.1
    added_rate: Positive = 0.001
    stepwise: bool = True
    spline_df: Annotated[int, Field(ge=1, le=10)] = 3

    @property
    def threshold(self) -> float | None:
        return self.level if self.stepwise else None


class AssumedSettings(StrictModel):
    rate: Positive
    residual_sd: Positive
    effects: dict[str, dict[str, Effect]] = Field(default_factory=dict)


class PowerSettings(StrictModel):
    changes: Changes = Field(default_factory=lambda: [-0.1, -0.05])
    levels: Levels | None = None
    years: Years | None = None
    target_power: Annotated[float, Field(ge=0.5, lt=1)] = 0.8
    interval: Annotated[int, Field(ge=1)] = 1
    max_years: Annotated[int, Field(ge=2, le=size_limits.MAX_STRATUM_YEARS)] = 50
    max_rate: Positive | None = None
    remove_trend: bool = False
    assumed: AssumedSettings | None = None

    @model_validator(mode="after")
    def _room_for_a_trend(self) -> Self:
        if self.years is not None:
            if len(self.years) < FEWEST_YEARS:
                raise ValueError(
                    f"years lists {len(self.years)}, and a trend needs at least {FEWEST_YEARS}. "
                    "List every survey year, not only the first and the last."
                )
            if self.years[-1] - self.years[0] > size_limits.MAX_STRATUM_YEARS:
                raise ValueError(
                    f"years spans more than {size_limits.MAX_STRATUM_YEARS}. Shorten it."
                )
        if self.max_years < (FEWEST_YEARS - 1) * self.interval:
            raise ValueError(
                f"{FEWEST_YEARS} surveys at an interval of {self.interval} do not fit in max_years "
                f"({self.max_years}). Raise max_years, or shorten the interval."
            )
        return self


class SurveySettings(FileSettings):
    survey: StrataSource
    model: ModelSettings = ModelSettings()
    power: PowerSettings = PowerSettings()
