"""A constant rate of change through estimates of abundance that have known errors."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtrc

from rorqual.analyses.surveys.method.ancova import Slope
from rorqual.kernels.arrays import Floats, Integers

_ERRORS_KNOWN = 1e9  # degrees of freedom at which t is normal


@dataclass(frozen=True)
class LogLinear:
    """`slope` allows for an `additional_cv`, and `as_stated` trusts the stated errors alone."""

    slope: Slope
    as_stated: Slope
    additional_cv: float
    scatter_p: float
    fitted: Floats


def fit_log_linear(years: Integers, estimates: Floats, log_se: Floats) -> LogLinear:
    """The extra variance brings χ² down to its degrees of freedom (Paule and Mandel 1982)."""
    values, spare = np.log(estimates), years.size - 2

    def line(extra: float) -> tuple[float, float, Floats, float]:
        weights = 1 / (log_se**2 + extra)
        time = years - np.average(years, weights=weights)
        precision = float((weights * time**2).sum())
        slope = float((weights * time * values).sum()) / precision
        fitted = np.average(values, weights=weights) + slope * time
        return slope, precision**-0.5, fitted, float((weights * (values - fitted) ** 2).sum())

    slope, se, _, squares = line(0)
    as_stated, extra = Slope(slope, se, _ERRORS_KNOWN), 0.0
    if squares > spare:
        most = 2 * years.size * float(values.var()) / spare
        extra = brentq(lambda extra: line(extra)[3] - spare, 0, most)
    slope, se, fitted, _ = line(extra)
    scatter_p = float(chdtrc(spare, squares))
    return LogLinear(Slope(slope, se, spare), as_stated, extra**0.5, scatter_p, np.exp(fitted))
