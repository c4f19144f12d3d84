"""The settings of a limit, which are the same whether they come as arguments or in a file."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, Generic, Literal, TypeVar

import pandas as pd
from pydantic import Field

from rorqual.settings.reading import Scenario
from rorqual.settings.schema import FileSettings
from rorqual.spelling import Option, Setting
from rorqual.tables.source import TableSource, Year

if TYPE_CHECKING:
    from rorqual.tables.reading import Reading

Fraction = Annotated[float, Field(gt=0, lt=1)]
Whales = Annotated[float, Field(ge=0, le=1e9)]
Abundance = Annotated[float, Field(gt=0, le=1e9)]
Request = TypeVar("Request")
Source = TypeVar("Source", bound=TableSource)

KEYS_OF_RULE = {
    "cla": (
        *("catches", "surveys", "correlation", "year", "data_file", "areas"),
        *("tuning", "probability", "slope", "parameters", "sex_ratio_years", "other_deaths"),
    ),
    "pbr": (
        *("surveys", "year", "abundance", "cv", "minimum_abundance"),
        *("max_growth_rate", "recovery_factor", "other_deaths"),
    ),
    "strike": ("assessment", "need", "quantity", "quantile"),
    "interim": ("surveys", "year", "need", "weighted", "block_years"),
    "gray-whale": ("catches", "surveys", "year", "need"),
}


class LimitSettings(FileSettings):
    """Tables and areas are checked by the rules that use them, so that no other imports them."""

    rule: Literal["cla", "pbr", "strike", "interim", "gray-whale"] = "cla"
    year: Year | None = None
    catches: Any = None
    surveys: Any = None
    correlation: Any = None
    areas: Any = None
    data_file: str | None = None
    tuning: float | str | None = None
    probability: Fraction | None = None
    slope: float | None = None
    parameters: str | dict[str, float] | None = None
    sex_ratio_years: int | None = Field(None, ge=0, le=1000)
    other_deaths: Whales | dict[str, Whales] | None = None
    abundance: Abundance | None = None
    cv: float | None = Field(None, ge=0, le=3)
    minimum_abundance: Abundance | None = None
    max_growth_rate: float | None = Field(None, gt=0, le=0.5)
    recovery_factor: float | None = Field(None, ge=0.1, le=1)
    assessment: Any = None
    need: Whales | None = None
    quantity: Literal["q0", "replacement_yield"] = "q0"
    quantile: Fraction | None = None
    weighted: bool = False
    block_years: int | None = Field(None, ge=1, le=100)


@dataclass(frozen=True)
class Arguments(Scenario):
    """Settings given one by one, whose errors name options."""

    @property
    def where(self) -> str:
        return ""

    def setting(self, key: str) -> Setting:
        return Option(key)


def table_source(scenario: Scenario, key: str, kind: type[Source]) -> Source:
    if isinstance(scenario, Arguments):
        return kind.from_argument(scenario.values[key], key)
    return scenario.parse(kind, scenario.values[key], key=key)


@dataclass(frozen=True, eq=False)
class Read(Generic[Request]):
    """A request, and what there is to say about how it was read."""

    request: Request
    name: str = ""  # of the stock, if its file gives one
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def remarks(self) -> tuple[list[str], list[str], dict[str, pd.DataFrame]]:
        """What a rule's report takes after its findings."""
        return self.notes, self.warnings, self.inputs

    def add(self, label: str, reading: "Reading") -> None:
        self.notes.append(
            " ".join([f"{label}: {reading.origin}, {reading.overview()}.", *reading.notes()])
        )
        self.warnings.extend(reading.warnings)
        self.inputs[label] = reading.table


def read_limit_settings(scenario: Scenario) -> LimitSettings:
    settings = scenario.parse(LimitSettings)
    for key in scenario.values:
        rules = [rule for rule, keys in KEYS_OF_RULE.items() if key in keys]
        if rules and settings.rule not in rules:
            raise scenario.error(
                key,
                f"the rule {settings.rule} does not use it. Remove it, or set "
                f"{scenario.setting('rule')} to {' or '.join(rules)}.",
            )
    return settings


def require(scenario: Scenario, keys: tuple[str, ...], rule: str, otherwise: str = "") -> None:
    """`rule` is its name in words."""
    *others, last = (str(scenario.setting(key)) for key in keys)
    for key in keys:
        if key not in scenario.values:
            needs = f"{', '.join(others)} and {last}"
            raise scenario.error(key, f"this is missing. {rule} needs {needs}{otherwise}.")


def whole_stock_deaths(scenario: Scenario, settings: LimitSettings) -> float | None:
    if isinstance(settings.other_deaths, dict):
        raise scenario.error(
            "other_deaths", "deaths by sub-area go with [areas]. Give one number for the stock."
        )
    return settings.other_deaths


def refuse_together(scenario: Scenario, key: str, others: tuple[str, ...], why: str) -> None:
    for other in others:
        if key in scenario.values and other in scenario.values:
            raise scenario.error(
                other, f"it conflicts with {scenario.setting(key)}, {why}. Give one of them."
            )
