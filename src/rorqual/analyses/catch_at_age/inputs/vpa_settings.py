"""The settings of `rorqual vpa`."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import Field, ValidationInfo, field_validator, model_validator

from rorqual.analyses.catch_at_age.inputs.cells import CatchAtAgeSource
from rorqual.analyses.catch_at_age.inputs.shared import Age, Texts, UncertaintySettings, YearPairs
from rorqual.settings.schema import File, FileSettings, StrictModel
from rorqual.size_limits import MAX_BLOCKS, MAX_PERIODS
from rorqual.tables.source import TableSource, Year
from rorqual.tables.surveys import SurveySource

Rate: TypeAlias = Annotated[float, Field(ge=0, le=2)]
Fraction: TypeAlias = Annotated[float, Field(ge=0, le=1)]
Count: TypeAlias = Annotated[float, Field(ge=0)]
Factor: TypeAlias = Annotated[float, Field(gt=0, le=1e6)]


class RecordsSource(CatchAtAgeSource):
    """`records` names the file, or is a table of settings with `file` among them."""

    file: File = Field(alias="records")

    @model_validator(mode="after")
    def _no_cells(self) -> Self:
        if self.missing_as_zero:
            raise ValueError(
                "missing_as_zero conflicts with records, where an empty age is one not read. "
                "Remove it."
            )
        return self


class ModelSettings(StrictModel):
    oldest_tuned_age: Age
    max_age: Age | None = None
    tied_periods: Annotated[int, Field(ge=0)] = 1
    tie: Literal["equal", "mean-ratio"] = "equal"


class MortalitySettings(StrictModel):
    form: Literal["constant", "linear", "quadratic"] = "constant"
    rate: Rate | Annotated[dict[str, Rate], Field(min_length=1)] | None = None
    lowest_at_age: Annotated[float, Field(ge=0, le=500)] | None = None
    bounds: Annotated[list[Rate], Field(min_length=2, max_length=2)] = Field(default=[0.01, 0.25])
    multipliers: dict[str, Annotated[float, Field(ge=0, le=20)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if self.rate is not None and self.form != "constant":
            raise ValueError(
                f'rate fixes mortality, but form = "{self.form}" estimates it. Keep one; a rate '
                "that changes with age is written as rate = { 2 = 0.08, 29 = 0.05 }."
            )
        if (self.form == "quadratic") != (self.lowest_at_age is not None):
            raise ValueError(
                'form = "quadratic" and lowest_at_age go together. Give both or neither.'
            )
        if self.bounds[0] >= self.bounds[1]:
            raise ValueError("bounds must rise. Give the lower first, or fix mortality with rate.")
        return self


class SegmentSettings(StrictModel):
    ages: Age | Annotated[list[Age], Field(min_length=2, max_length=2)]
    value: Annotated[float, Field(gt=0, le=100)] | Literal["free", "next"] | None = None
    slope: Annotated[float, Field(ge=-10, le=10)] | str | None = None
    capped: bool = False

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if (self.value is None) == (self.slope is None):
            raise ValueError("give these ages either a value or a slope.")
        if self.capped and self.value != "free":
            raise ValueError('capped applies only to value = "free". Remove it.')
        return self


class BlockSettings(StrictModel):
    fleet: str | None = None
    first_year: Year | None = None
    last_year: Year | None = None
    first_age: Age | None = None
    last_age: Age | None = None
    fraction_aged: Fraction | dict[str, Fraction] | None = None
    number_aged: Count | dict[str, Count] | None = None
    overdispersion: Annotated[float, Field(gt=0, le=1)] | Literal["estimate"] = 1.0
    selectivity: list[SegmentSettings] = Field(default_factory=list)
    ageing: Literal["scaled", "length-key"] = "scaled"
    length_class: Annotated[float, Field(ge=1e-3, le=1e4)] = 1.0

    @model_validator(mode="after")
    def _one_sample_size(self) -> Self:
        if self.fraction_aged is not None and self.number_aged is not None:
            raise ValueError("fraction_aged and number_aged say the same thing. Keep one.")
        if "length_class" in self.model_fields_set and self.ageing != "length-key":
            raise ValueError('length_class needs ageing = "length-key". Add that, or remove it.')
        return self

    @property
    def length_class_in_use(self) -> float | None:
        return self.length_class if self.ageing == "length-key" else None


class BiasPrior(StrictModel):
    lognormal: Annotated[list[Factor], Field(min_length=2, max_length=2)]


class SeriesSettings(SurveySource):
    type: Literal["abundance"] = "abundance"
    bias: Factor | Literal["free"] | BiasPrior = 1.0
    additional_cv: Annotated[float, Field(ge=0, le=3)] = 0.0
    bias_trend: Annotated[float, Field(ge=-0.5, le=0.5)] = 0.0
    power: Annotated[float, Field(ge=0.05, le=5)] = 1.0

    @model_validator(mode="after")
    def _power_needs_an_index(self) -> Self:
        if self.power != 1 and self.bias != "free":
            raise ValueError('power applies to a relative index. Add bias = "free", or remove it.')
        return self


class ReportSettings(StrictModel):
    recruit_trends: YearPairs = Field(default_factory=list)
    recruit_ratios: YearPairs = Field(default_factory=list)
    abundance_trends: YearPairs = Field(default_factory=list)


class VpaUncertainty(UncertaintySettings):
    ageing_error: Fraction = 0.0
    retrospective: Annotated[int, Field(ge=0, le=MAX_PERIODS)] = 0
    hold_mortality: bool = False


class FutureSettings(StrictModel):
    years: Annotated[list[Year], Field(min_length=1, max_length=MAX_PERIODS)]
    block: str
    catch: Annotated[float, Field(ge=1, le=1e7)]
    fraction_aged: Annotated[float, Field(gt=0, le=1)]
    survey: str | None = None
    cv: Annotated[float, Field(ge=0.001, le=3)] | None = None
    recruitment_years: Annotated[list[Year], Field(min_length=2, max_length=2)]
    truth: str | None = None

    @model_validator(mode="after")
    def _agree(self) -> Self:
        if (self.survey is None) != (self.cv is None):
            raise ValueError("survey and cv go together. Give both or neither.")
        if len(set(self.years)) < len(self.years):
            raise ValueError("a year comes twice in years. Give each season once.")
        return self


class VpaSettings(FileSettings):
    assumed: Texts = Field(default_factory=list)
    catches: CatchAtAgeSource
    model: ModelSettings
    mortality: MortalitySettings = Field(default_factory=MortalitySettings)
    blocks: Annotated[dict[str, BlockSettings], Field(min_length=1, max_length=MAX_BLOCKS)]
    data: Annotated[dict[str, SeriesSettings], Field(min_length=1, max_length=MAX_BLOCKS)]
    terminal_numbers: TableSource | None = None
    report: ReportSettings = Field(default_factory=ReportSettings)
    uncertainty: VpaUncertainty = Field(default_factory=VpaUncertainty)
    future: FutureSettings | None = None

    @field_validator("catches", mode="before")
    @classmethod
    def _from_records(cls, given: Any, info: ValidationInfo) -> Any:
        if not (isinstance(given, dict) and "records" in given):
            return given
        if "file" in given:
            raise ValueError("file and records conflict. Give one of them.")
        if isinstance(inner := given["records"], dict):
            given = given | {"records" if key == "file" else key: inner[key] for key in inner}
        return RecordsSource.model_validate(given, context=info.context)
