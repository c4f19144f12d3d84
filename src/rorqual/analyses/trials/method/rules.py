"""What a rule is to a trial, data so far in and limits out, and the simplest rules."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from rorqual.analyses.catch_limits.method import interim
from rorqual.analyses.catch_limits.method.pbr import (
    CETACEAN_GROWTH_RATE,
    DEFAULT_RECOVERY_FACTOR,
    Z_20TH_PERCENTILE,
    minimum_abundance,
    potential_biological_removal,
)
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.kernels.arrays import Floats, Integers, PerDraw


@dataclass(frozen=True, eq=False)
class Knowledge:
    """What is known at the start of `year`, by sub-area, with a row for each replicate.

    `catches` are those reported, and end with last year's. Year 0 is the first under the rule.
    `need` is in whales a year, over the block that starts now.
    """

    year: int
    catches: Mapping[str, Floats]
    surveys: Mapping[str, Series]
    need: float | None = None


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known of one area."""

    year: int
    catches: Floats
    surveys: Series

    @property
    def catch_years(self) -> Integers:
        return np.arange(self.year - self.catches.shape[1], self.year)


Manager = Callable[[Knowledge], Floats]
"""Asked as each block starts, for limits by year of it, sub-area and replicate. It may remember."""


class Rule(Protocol):
    @property
    def cycle_years(self) -> int: ...

    @property
    def is_costly(self) -> bool:
        """Whether its work, and not the calls that step the stocks, sets the pace of a trial."""

    def start(self, replicates: range) -> Manager: ...


class Procedure(Protocol):
    """What gives one area a limit from its own data. `AreaRule` makes a rule of it."""

    is_costly: ClassVar[bool]
    uses_this_years_survey: ClassVar[bool]

    @property
    def cycle_years(self) -> int: ...

    def start(self) -> Callable[[Evidence], Floats]:
        """It is asked only once the area has a survey."""

    def standing(self, years_since_survey: Integers, /) -> PerDraw:
        """The share of a limit that is left."""


@dataclass(frozen=True)
class Pbr:
    """Potential Biological Removal from the latest survey."""

    max_growth_rate: float = CETACEAN_GROWTH_RATE
    recovery_factor: float = DEFAULT_RECOVERY_FACTOR
    z: float = Z_20TH_PERCENTILE
    cycle_years: int = 1
    is_costly: ClassVar[bool] = False
    uses_this_years_survey: ClassVar[bool] = True

    def start(self) -> Callable[[Evidence], Floats]:
        return self._limits

    def standing(self, _years_since_survey: Integers, /) -> PerDraw:
        return 1.0

    def _limits(self, evidence: Evidence) -> Floats:
        surveys = evidence.surveys
        minimum = minimum_abundance(surveys.estimates[:, -1], surveys.cvs[:, -1], self.z)
        return potential_biological_removal(minimum, self.max_growth_rate, self.recovery_factor)


@dataclass(frozen=True)
class Interim:
    """The interim Strike Limit Algorithm."""

    weighted: bool = False
    cycle_years: int = interim.BLOCK_YEARS
    is_costly: ClassVar[bool] = False
    uses_this_years_survey: ClassVar[bool] = False

    def start(self) -> Callable[[Evidence], Floats]:
        return lambda known: interim.RATE * interim.lower_abundance(known.surveys, self.weighted)

    def standing(self, _years_since_survey: Integers, /) -> PerDraw:
        return 1.0
