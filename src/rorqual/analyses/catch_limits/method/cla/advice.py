"""From a stock's data to the limit of each year of the cycle."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.catch_limits.method.cla.adjustments import (
    Sexes,
    adjusted,
    phase_out,
    sex_ratio_factor,
)
from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.explanation import Explanation, explain
from rorqual.analyses.catch_limits.method.cla.posterior import CatchLimit, catch_limit
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.kernels.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Request:
    data: StockData
    tuning: Tuning
    applies_phase_out: bool = True
    sexes: Sexes | None = None  # of recent catches, if the sex ratio is to be allowed for
    other_deaths: float = 0.0  # whales a year


@dataclass(frozen=True, eq=False)
class Advice:
    """Arrays have a value for each year of the cycle."""

    request: Request
    unadjusted: CatchLimit
    explanation: Explanation | None  # None if no estimate is positive
    years: Integers
    phase_out: Floats
    sex_ratio: float
    limits: Floats

    @property
    def last_survey(self) -> int:
        return int(self.request.data.all_survey_years.max())


def advise(request: Request) -> Advice:
    data, tuning = request.data, request.tuning
    unadjusted = catch_limit(data, tuning)
    explanation = explain(unadjusted.grid, data, tuning) if unadjusted.grid else None
    years = data.year + np.arange(tuning.cycle_years)
    standing = np.ones(years.size)
    if request.applies_phase_out:
        standing = phase_out(years - data.all_survey_years.max(), tuning)
    sex_ratio = sex_ratio_factor(request.sexes.female_share) if request.sexes else 1.0
    limits = adjusted(unadjusted.limit, standing, sex_ratio, request.other_deaths)
    return Advice(request, unadjusted, explanation, years, standing, sex_ratio, limits)
