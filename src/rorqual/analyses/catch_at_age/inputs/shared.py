"""What the two analyses' settings have in common."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, TypeAlias

import pandas as pd
from pydantic import BeforeValidator, Field

from rorqual.analyses.catch_at_age.method.groups import Span
from rorqual.errors import InputError
from rorqual.estimation.uncertainty import Effort
from rorqual.runtime.parallel import check_count
from rorqual.settings.reading import Scenario
from rorqual.settings.schema import StrictModel, shown
from rorqual.size_limits import MAX_AGE, MAX_REFITS, MAX_STARTS
from rorqual.spelling import Option
from rorqual.tables.reading import Reading
from rorqual.tables.source import Year


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Age: TypeAlias = Annotated[int, Field(ge=0, le=MAX_AGE)]
Texts: TypeAlias = Annotated[list[str], BeforeValidator(_as_list)]
YearPairs: TypeAlias = list[Annotated[list[Year], Field(min_length=2, max_length=2)]]


class UncertaintySettings(StrictModel):
    starts: Annotated[int, Field(ge=1, le=MAX_STARTS)] | None = None
    bootstrap: Annotated[int, Field(ge=0, le=MAX_REFITS)] = 0
    profile: Texts = Field(default_factory=list)


@dataclass(frozen=True)
class Asked:
    """The arguments that replace settings of the table `uncertainty`."""

    starts: int | None = None
    bootstrap: int | None = None
    profile: str | Sequence[str] | None = None
    seed: int = 1

    def effort(self, settings: UncertaintySettings, usual_starts: int) -> Effort:
        starts, bootstrap = settings.starts or usual_starts, settings.bootstrap
        if self.starts is not None:
            starts = check_count("starts", self.starts, most=MAX_STARTS)
        if self.bootstrap is not None:
            bootstrap = check_count("bootstrap", self.bootstrap, least=0, most=MAX_REFITS)
        names = settings.profile if self.profile is None else _as_list(self.profile)
        if not isinstance(names, list | tuple) or not all(isinstance(each, str) for each in names):
            raise InputError(
                f"found {shown(names)}. Give the names of quantities.", key=Option("profile")
            )
        return Effort(starts, bootstrap, tuple(dict.fromkeys(names)), self.seed)


@dataclass(eq=False)
class Remarks:
    """What the report says of the inputs."""

    assumed: list[str]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add(self, key: str, reading: Reading) -> None:
        self.tables[key] = reading.table
        self.notes.append(" ".join([f"{key}: {reading.overview()}.", *reading.notes()]))
        self.warnings += reading.warnings


@dataclass(frozen=True)
class Axis:
    """The labels of the groups of ages or of years, for settings that must name one."""

    scenario: Scenario
    noun: str
    labels: range

    def index(self, key: str, label: int) -> int:
        labels = self.labels
        if label not in labels:
            steps = f", in steps of {labels.step}" if labels.step > 1 else ""
            raise self.scenario.error(
                key,
                f"{label} is not among the {self.noun}. Give one from {labels[0]} to "
                f"{labels[-1]}{steps}.",
            )
        return labels.index(label)

    def pairs(self, key: str, pairs: Iterable[Sequence[int]], *, rising: bool) -> tuple[Span, ...]:
        for first, second in pairs:
            ends = self.index(key, first), self.index(key, second)
            if rising and ends[0] >= ends[1]:
                raise self.scenario.error(
                    key, f"found [{first}, {second}]. Give the earlier first."
                )
        return tuple((first, second) for first, second in pairs)


def by_number(
    scenario: Scenario, key: str, values: Mapping[str, float], noun: str
) -> dict[int, float]:
    """A table whose keys are years or ages, which TOML holds as text."""
    for name in values:
        if not (name.isascii() and name.isdigit() and len(name) <= 4):
            raise scenario.error(key, f"{shown(name)} is not {noun}. Write a whole number.")
    return {int(name): value for name, value in values.items()}
