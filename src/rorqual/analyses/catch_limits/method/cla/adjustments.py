"""What is done to a limit once the algorithm has set it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.kernels.arrays import Floats, Integers


def phase_out(years_since_survey: ArrayLike, tuning: Tuning) -> Floats:
    """The share of a limit that stands, so many years after the last survey."""
    overdue = np.asarray(years_since_survey, dtype=np.float64) - tuning.grace_years
    return np.asarray(np.clip(1 - tuning.phase_out_rate * overdue, 0.0, 1.0).round(14))


def sex_ratio_factor(female_share: float) -> float:
    """The cut that holds the catch of females to half of the unadjusted limit."""
    return 0.5 / female_share if female_share > 0.5 else 1.0


def adjusted(limit: float, standing: Floats, sex_ratio: float, other_deaths: float) -> Floats:
    """Phase-out, the sex ratio and other deaths are allowed for in that order."""
    return np.asarray(np.maximum(limit * standing * sex_ratio - other_deaths, 0.0))


class Sexes(NamedTuple):
    """Of the whales of known sex caught in a span of years."""

    female_share: float
    first_year: int
    last_year: int


def recent_sexes(years: Integers, female: Floats, male: Floats, window: int) -> Sexes | None:
    """In the last `window` years that have whales of known sex; None if none do."""
    recent = np.flatnonzero(female + male > 0)[::-1][:window]
    if not recent.size:
        return None
    share = female[recent].sum() / (female + male)[recent].sum()
    return Sexes(float(share), int(years[recent[-1]]), int(years[recent[0]]))
