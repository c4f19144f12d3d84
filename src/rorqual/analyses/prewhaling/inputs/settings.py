"""The keys of a pre-whaling file. Wherever a list is allowed, a lone number will do."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from rorqual import size_limits
from rorqual.analyses.prewhaling.method.estimate import LARGEST_STOCK
from rorqual.settings.schema import FileSettings, StrictModel
from rorqual.tables.catches import CatchSource
from rorqual.tables.source import TableSource, Year


def _fraction(rate: float) -> float:
    if abs(rate) >= 1:
        raise ValueError(f"found {rate:g}. Give a fraction: 0.05 means 5%.")
    return rate


_TO_TRY = (
    BeforeValidator(lambda value: value if isinstance(value, list) else [value]),
    AfterValidator(lambda values: sorted(set(values))),
    Field(min_length=1),
)
Count = Annotated[float, Field(ge=0, le=LARGEST_STOCK)]
Counts = Annotated[list[Count], *_TO_TRY]
Sizes = Annotated[list[Annotated[float, Field(ge=1, le=LARGEST_STOCK)]], *_TO_TRY]
NetRates = Annotated[list[Annotated[float, AfterValidator(_fraction)]], *_TO_TRY]
Rates = Annotated[list[Annotated[float, Field(ge=0), AfterValidator(_fraction)]], *_TO_TRY]
Shapes = Annotated[list[Annotated[float, Field(gt=0, le=50)]], *_TO_TRY]
Lags = Annotated[list[Annotated[int, Field(ge=0, le=size_limits.MAX_AGE)]], *_TO_TRY]


class PeakDecadeSettings(StrictModel):
    residual: Counts | None = None
    landed: Counts | None = None
    vessel_years: Count | None = None
    share: Annotated[float, Field(gt=0, le=1)] | None = None
    whales_per_vessel_year: Count | None = None

    @model_validator(mode="after")
    def _one_way_to_the_catch(self) -> Self:
        fleet = [part is not None for part in (self.vessel_years, self.whales_per_vessel_year)]
        if any(fleet) or self.share is not None:
            if self.landed:
                raise ValueError("landed conflicts with the vessel figures. Give one or the other.")
            if not all(fleet):
                raise ValueError(
                    "a figure is missing. Give vessel_years and whales_per_vessel_year."
                )
        return self

    @property
    def catch(self) -> list[float]:
        if self.vessel_years is None or self.whales_per_vessel_year is None:
            return self.landed or []
        return [self.vessel_years * (self.share or 1) * self.whales_per_vessel_year]


class EquilibriumSettings(StrictModel):
    mean_catch: Counts | None = None
    first_year: Year | None = None
    last_year: Year | None = None

    @model_validator(mode="after")
    def _mean_or_years(self) -> Self:
        if self.mean_catch and (self.first_year or self.last_year):
            raise ValueError(
                "mean_catch conflicts with the years to average. Give one or the other."
            )
        return self


class CatchEffortSettings(TableSource):
    mid_season: bool = False


class LaggedLogisticSettings(StrictModel):
    abundance: Sizes
    year: Year
    natural_mortality: Rates
    max_growth_rate: Rates
    z: Shapes
    lag: Lags


class QuotedSettings(StrictModel):
    source: Annotated[str, Field(min_length=1)]
    low: Count | None = None
    high: Count | None = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.low is None and self.high is None:
            raise ValueError("there is no figure. Give low, high or both.")
        if self.low is not None and self.high is not None and self.low > self.high:
            raise ValueError("low is above high. Swap them.")
        return self


class StockSettings(StrictModel):
    catches: CatchSource | None = None
    first_year: Year | None = None
    last_year: Year | None = None
    loss_rate: Rates = Field(default=[0.0])
    recruitment: NetRates | None = None
    residual: Counts | None = None
    peak_decade: PeakDecadeSettings | None = None
    equilibrium: EquilibriumSettings | None = None
    catch_effort: CatchEffortSettings | None = None
    lagged_logistic: LaggedLogisticSettings | None = None
    quoted: QuotedSettings | None = None
    bounds_from: (
        Literal[
            "back_calculation",
            "mitchell",
            "rice",
            "leslie",
            "delury",
            "allen",
            "lagged_logistic",
            "quoted",
        ]
        | None
    ) = None


class PrewhalingSettings(FileSettings):
    stocks: Annotated[dict[str, StockSettings], Field(min_length=1)]
