"""The settings of `rorqual msyr`."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from rorqual.analyses.catch_at_age.inputs.shared import Age, Texts, UncertaintySettings, YearPairs
from rorqual.settings.schema import FileSettings, StrictModel
from rorqual.size_limits import MAX_AGE
from rorqual.tables.catches import CatchSource
from rorqual.tables.source import TableSource, Year

Msyr: TypeAlias = Annotated[float, Field(gt=0, le=0.5)]
_MOST_KNOTS = 12


class RecruitmentFile(TableSource):
    """`first_year` and `last_year` choose the values that are fitted. The rest are only shown."""

    age: Age
    width: Annotated[int, Field(ge=1, le=50)] | None = None


class RecruitmentFromVpa(StrictModel):
    vpa: Any
    scenario: str | None = None
    first_year: Year | None = None
    last_year: Year | None = None


class CatchSettings(CatchSource):
    taken_from: Literal["1+", "mature"] = "1+"

    @model_validator(mode="after")
    def _one_series(self) -> Self:
        if self.between:
            raise ValueError("catches are exact here, so between does not apply. Name one series.")
        return self


class ModelSettings(StrictModel):
    first_year: Year
    max_age: Annotated[int, Field(ge=3, le=MAX_AGE)]
    min_parturition_age: Annotated[int, Field(ge=1, le=MAX_AGE)] = 2
    density_dependence: Literal["mature", "1+"] = "mature"
    component: Literal["mature", "1+"] = "mature"
    births_floor: bool = True


class CapacitySettings(StrictModel):
    years: Annotated[list[Year], Field(min_length=2, max_length=_MOST_KNOTS)]
    power: Annotated[float, Field(ge=0.05, le=20)] = 1.0
    max_ratio: Annotated[float, Field(ge=1, le=1000)] = 15.0

    @field_validator("years")
    @classmethod
    def _rising(cls, years: list[int]) -> list[int]:
        if any(earlier >= later for earlier, later in pairwise(years)):
            raise ValueError("the years must rise. Give each once, the earliest first.")
        return years


class ParameterSettings(StrictModel):
    natural_mortality: Annotated[float, Field(gt=0, le=1)] | None = None
    parturition_age_50: Annotated[float, Field(ge=1)]
    parturition_age_95: float | None = None
    msyl: Annotated[float, Field(ge=0.4, le=0.9)] = 0.6
    msyr: Msyr | Annotated[list[Msyr], Field(min_length=2, max_length=2)] = Field([0.001, 0.15])

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if (
            self.parturition_age_95 is not None
            and self.parturition_age_95 < self.parturition_age_50
        ):
            raise ValueError("parturition_age_95 is below parturition_age_50. Swap them.")
        if isinstance(self.msyr, list) and self.msyr[0] > self.msyr[1]:
            raise ValueError("the bounds of msyr must rise. Give the lower first.")
        return self


class ReportSettings(StrictModel):
    years: list[Year] = Field(default_factory=list)
    recruit_ratios: YearPairs = Field(default_factory=list)


class MsyrUncertainty(UncertaintySettings):
    resample: Literal["residuals", "vpa"] = "residuals"


class MsyrSettings(FileSettings):
    """`recruitment` and `catches` each take two forms, which their readers tell apart."""

    assumed: Texts = Field(default_factory=list)
    recruitment: dict[str, Any]
    catches: dict[str, Any] = Field(default_factory=dict)
    model: ModelSettings
    capacity: CapacitySettings | None = None
    parameters: ParameterSettings
    report: ReportSettings = Field(default_factory=ReportSettings)
    uncertainty: MsyrUncertainty = Field(default_factory=MsyrUncertainty)
