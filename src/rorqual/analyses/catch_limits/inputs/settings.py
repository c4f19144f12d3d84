"""The settings of a limit, which are the same whether they come as arguments or in a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Generic, Literal, TypeVar

import pandas as pd
from pydantic import Field

from rorqual.analyses.assessment.method.posterior_yield import Yield
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings
from rorqual.spelling import Option, Setting
from rorqual.tables.catches import CatchSource
from rorqual.tables.reading import Reading
from rorqual.tables.source import TableSource, Year
from rorqual.tables.surveys import SurveySource

Fraction = Annotated[float, Field(gt=0, lt=1)]
Whales = Annotated[float, Field(ge=0, le=1e9)]
Request = TypeVar("Request")

_TABLES: dict[str, type[TableSource]] = {
    "catches": CatchSource,
    "surveys": SurveySource,
    "correlation": TableSource,
}
_KEYS_OF_RULE = {
    "cla": (
        *("catches", "surveys", "correlation", "year", "data_file"),
        *("tuning", "probability", "slope", "parameters", "sex_ratio_years", "other_deaths"),
    ),
    "pbr": ("surveys", "year", "abundance", "cv", "max_growth_rate", "recovery_factor"),
    "strike": ("assessment", "need", "quantity", "quantile"),
}


class LimitSettings(FileSettings):
    rule: Literal["cla", "pbr", "strike"] = "cla"
    year: Year | None = None
    catches: CatchSource | None = None
    surveys: SurveySource | None = None
    correlation: TableSource | None = None
    data_file: str | None = None
    tuning: float | str | None = None
    probability: Fraction | None = None
    slope: float | None = None
    parameters: str | dict[str, float] | None = None
    sex_ratio_years: int | None = Field(None, ge=0, le=1000)
    other_deaths: Whales = 0.0
    abundance: float | None = Field(None, gt=0, le=1e9)
    cv: float | None = Field(None, ge=0, le=3)
    max_growth_rate: float | None = Field(None, gt=0, le=0.5)
    recovery_factor: float | None = Field(None, ge=0.1, le=1)
    assessment: Any = None
    need: Whales | None = None
    quantity: Yield = "q0"
    quantile: Fraction | None = None


@dataclass(frozen=True)
class Arguments(Scenario):
    """Settings given one by one, whose errors name options."""

    @property
    def where(self) -> str:
        return ""

    def setting(self, key: str) -> Setting:
        return Option(key)

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Arguments":
        tables = {
            key: kind.from_argument(values[key], key)
            for key, kind in _TABLES.items()
            if key in values
        }
        return cls("reference", {**values, **tables})


@dataclass(frozen=True, eq=False)
class Read(Generic[Request]):
    """A request, and what there is to say about how it was read."""

    request: Request
    name: str = ""  # of the stock, if its file gives one
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: dict[str, pd.DataFrame] = field(default_factory=dict)

    def add(self, label: str, reading: Reading) -> None:
        self.notes.append(
            " ".join([f"{label}: {reading.origin}, {reading.overview()}.", *reading.notes()])
        )
        self.warnings.extend(reading.warnings)
        self.inputs[label] = reading.table


def read_limit_settings(scenario: Scenario) -> LimitSettings:
    settings = scenario.parse(LimitSettings)
    for key in scenario.values:
        rules = [rule for rule, keys in _KEYS_OF_RULE.items() if key in keys]
        if rules and settings.rule not in rules:
            raise scenario.error(
                key,
                f"the rule {settings.rule} does not use it. Remove it, or set "
                f"{scenario.setting('rule')} to {' or '.join(rules)}.",
            )
    return settings


def refuse_together(scenario: Scenario, key: str, others: tuple[str, ...], why: str) -> None:
    for other in others:
        if key in scenario.values and other in scenario.values:
            raise scenario.error(
                other, f"it conflicts with {scenario.setting(key)}, {why}. Give one of them."
            )
