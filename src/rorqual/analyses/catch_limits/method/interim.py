"""The Commission's interim Strike Limit Algorithm: 2% of a cautious estimate of abundance."""

from typing import NamedTuple

import numpy as np

from rorqual.analyses.catch_limits.method.series import Series
from rorqual.kernels.arrays import Floats

RATE = 0.02
Z_5TH_PERCENTILE = 1.645  # rounded, as the rule defines it
BLOCK_YEARS = 6


class InterimRequest(NamedTuple):
    year: int
    surveys: Series
    weighted: bool
    need: float  # whales a year; infinite if none is stated
    block_years: int


def abundance_used(surveys: Series, weighted: bool) -> tuple[Floats, Floats]:
    """The estimate and its CV. A latest survey that saw nothing, as in a trial, gives zero."""
    latest = surveys.estimates[..., -1]
    if not weighted:
        return latest, surveys.cvs[..., -1]
    mean, cv = surveys.discounted_mean()
    return mean * (latest > 0), cv


def lower_abundance(surveys: Series, weighted: bool) -> Floats:
    """The 5th percentile, with the CV unconverted."""
    estimate, cv = abundance_used(surveys, weighted)
    return np.asarray(estimate * np.exp(-Z_5TH_PERCENTILE * cv))
