"""What a rule is to a trial, data so far in and limit out, and the simplest rules."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Protocol

import numpy as np

from rorqual.analyses.catch_limits.method.pbr import (
    CETACEAN_GROWTH_RATE,
    DEFAULT_RECOVERY_FACTOR,
    Z_20TH_PERCENTILE,
    minimum_abundance,
    potential_biological_removal,
)
from rorqual.kernels.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Evidence:
    """What is known at the start of `year`, with a row for each replicate.

    `catches` are those reported, and end with last year's. Year 0 is the first under the rule.
    """

    year: int
    catches: Floats
    survey_years: Integers
    estimates: Floats
    cvs: Floats
    multipliers: Floats

    @property
    def catch_years(self) -> Integers:
        return np.arange(self.year - self.catches.shape[1], self.year)


Manager = Callable[[Evidence], Floats]  # asked once a year, in order; it may remember


class Rule(Protocol):
    @property
    def is_costly(self) -> bool:
        """Whether its work, and not the calls that step the stocks, sets the pace of a trial."""

    def start(self, replicates: range) -> Manager: ...


@dataclass(frozen=True)
class ConstantCatch:
    catch: float
    is_costly: ClassVar[bool] = False

    def start(self, replicates: range) -> Manager:
        return lambda _evidence: np.full(len(replicates), self.catch)


@dataclass(frozen=True)
class PbrRule:
    """Potential Biological Removal from the latest survey, and nothing before the first."""

    max_growth_rate: float = CETACEAN_GROWTH_RATE
    recovery_factor: float = DEFAULT_RECOVERY_FACTOR
    z: float = Z_20TH_PERCENTILE
    is_costly: ClassVar[bool] = False

    def start(self, replicates: range) -> Manager:
        return self._limits

    def _limits(self, evidence: Evidence) -> Floats:
        if not evidence.survey_years.size:
            return np.zeros(len(evidence.catches))
        minimum = minimum_abundance(evidence.estimates[:, -1], evidence.cvs[:, -1], self.z)
        return potential_biological_removal(minimum, self.max_growth_rate, self.recovery_factor)
