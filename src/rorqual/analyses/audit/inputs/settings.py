"""The keys of an audit file."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from rorqual.settings.schema import FileSettings, StrictModel
from rorqual.tables.names import folded
from rorqual.tables.source import TableSource, Year

Months = Annotated[list[Annotated[int, Field(ge=1, le=12)]], Field(min_length=1)]
Length = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Labels = Annotated[
    list[str | int],
    BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
    Field(min_length=1),
]


class RuleSettings(StrictModel):
    first_year: Year | None = None
    last_year: Year | None = None
    months: Months | None = None
    where: dict[str, Labels] = Field(default_factory=dict)
    min_length: Length | None = None
    edge: Length | None = None
    max_length: Length | None = None
    max_female_share: Share | None = None
    catch_limit: Annotated[float, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.first_year and self.last_year and self.first_year > self.last_year:
            raise ValueError("first_year is after last_year. Swap them.")
        if self.min_length and self.max_length and self.min_length > self.max_length:
            raise ValueError("min_length is above max_length. Swap them.")
        if self.edge and not self.min_length:
            raise ValueError("edge moves the tests at a minimum length. Add min_length.")
        provisions = (self.min_length, self.max_length, self.max_female_share, self.catch_limit)
        if all(given is None for given in (*provisions, self.first_year, self.last_year)):
            raise ValueError(
                "there is nothing to check. Give min_length, max_length, max_female_share, "
                "catch_limit, or the year in which the rule began."
            )
        return self


class SexCodes(StrictModel):
    male: str | int
    female: str | int
    unknown: str | int | None = None

    @model_validator(mode="after")
    def _are_distinct(self) -> Self:
        if len({folded(code) for code in (self.male, self.female, self.unknown)}) < 3:
            raise ValueError("two codes are the same. Give each its own.")
        return self


class RecordsSettings(TableSource):
    length_unit: Literal["ft", "m"] | None = None
    class_width: Annotated[float, Field(ge=0.01, le=10)] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    sex_codes: SexCodes | None = None
    by: list[str] | None = None
    rules: dict[str, RuleSettings] = Field(default_factory=dict)


class CellsSettings(TableSource):
    """A table with a row for each time and place. `labels` are further columns that name them."""

    labels: list[str] = Field(default_factory=list)


class SeriesSettings(StrictModel):
    species: str | None = None
    months: Months | None = None


class TotalsSettings(CellsSettings):
    tolerance: Annotated[float, Field(ge=0, lt=1)] = 0.1
    series: SeriesSettings | None = None


class SamplesSettings(CellsSettings):
    min_coverage: Share = 0.2
    min_reported: Annotated[int, Field(ge=0)] = 40


class AuditSettings(FileSettings):
    false_alarm_rate: Annotated[float, Field(gt=0, lt=0.5)] = 0.05
    records: dict[str, RecordsSettings] = Field(default_factory=dict)
    limits: dict[str, CellsSettings] = Field(default_factory=dict)
    totals: dict[str, TotalsSettings] = Field(default_factory=dict)
    samples: dict[str, SamplesSettings] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_a_table(self) -> Self:
        if not (self.records or self.limits or self.totals or self.samples):
            raise ValueError(
                "there is nothing to audit. Add a [records.NAME], [limits.NAME], [totals.NAME] or "
                "[samples.NAME] table."
            )
        return self
