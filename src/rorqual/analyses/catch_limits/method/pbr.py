"""Potential Biological Removal (Wade 1998). Every argument may be an array."""

from typing import NamedTuple

import numpy as np

from rorqual.kernels.arrays import Floats, PerDraw

CETACEAN_GROWTH_RATE = 0.04
DEFAULT_RECOVERY_FACTOR = 0.5
Z_20TH_PERCENTILE = 0.842  # rounded, as the rule defines it


def minimum_abundance(estimate: PerDraw, cv: PerDraw, z: float = Z_20TH_PERCENTILE) -> Floats:
    """Nmin: the point `z` log standard deviations below a lognormal estimate."""
    return np.asarray(estimate * np.exp(-z * np.sqrt(np.log1p(np.square(cv)))))


def potential_biological_removal(
    minimum: PerDraw, max_growth_rate: PerDraw, recovery_factor: PerDraw
) -> Floats:
    """Animals a year: Nmin times half of Rmax times Fr."""
    return np.asarray(minimum * max_growth_rate / 2 * recovery_factor)


class RemovalRequest(NamedTuple):
    """What one stock's PBR is computed from. Where Nmin is given, there is no estimate or CV."""

    minimum: float
    estimate: float | None
    cv: float | None
    max_growth_rate: float
    recovery_factor: float
    survey_year: int | None = None
    year: int | None = None  # that the limit is for
    deaths: float | None = None  # a year, from all human causes

    @property
    def limit(self) -> float:
        return float(
            potential_biological_removal(self.minimum, self.max_growth_rate, self.recovery_factor)
        )
