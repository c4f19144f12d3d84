"""One abundance series from counts (N4) and the proportions that passed within range (P4).

Cooke's model, as given by Punt and Butterworth (1999), Appendix A. The log proportion varies
between years about a mean. Years without P4 borrow that mean, so their estimates are correlated.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from rorqual.errors import InputError
from rorqual.kernels.arrays import Flags, Floats, Integers


@dataclass(frozen=True)
class Counts:
    """One value a survey year. `p4` and `p4_cv` are NaN where no proportion was measured."""

    years: Integers
    n4: Floats
    n4_cv: Floats
    p4: Floats
    p4_cv: Floats

    @property
    def measured(self) -> Flags:
        return np.isfinite(self.p4)


@dataclass(frozen=True)
class Series:
    """Abundance by year, with the covariance of its logarithm."""

    abundance: Floats
    covariance: Floats
    proportion: Floats
    mean_proportion: float
    process_sd: float
    process_sd_se: float | None  # None if the SD was supplied, or estimated at zero


def fit_series(counts: Counts, process_sd: float | None = None) -> Series:
    """Fit the model. The process SD is found by restricted maximum likelihood unless given."""
    measured = counts.measured
    _require_proportions(int(measured.sum()), process_sd)
    log_p4, error = np.log(counts.p4[measured]), np.log1p(counts.p4_cv[measured] ** 2)
    variance = _process_variance(log_p4, error) if process_sd is None else process_sd**2
    weights = 1 / (variance + error)
    mean = weights @ log_p4 / weights.sum()

    borrowed, departure = np.ones(measured.size), np.zeros(measured.size)
    borrowed[measured], departure[measured] = error * weights, log_p4 - mean
    proportion = np.exp(mean + (1 - borrowed) * departure)
    covariance = np.diag(np.log1p(counts.n4_cv**2) + borrowed * variance)
    covariance += np.outer(borrowed, borrowed) / weights.sum()

    process_sd_se = None
    if process_sd is None and variance > 0:
        # The delta method carries the error in the process variance into every year.
        own = np.zeros(measured.size)
        own[measured] = weights * departure[measured]
        gradient = borrowed * (own - weights @ own[measured] / weights.sum())
        curvature = _curvature(weights, departure[measured])
        covariance += np.outer(gradient, gradient) / curvature
        process_sd_se = float(0.5 / np.sqrt(variance * curvature))
    return Series(
        abundance=counts.n4 / proportion,
        covariance=covariance,
        proportion=proportion,
        mean_proportion=float(np.exp(mean)),
        process_sd=float(np.sqrt(variance)),
        process_sd_se=process_sd_se,
    )


def _require_proportions(count: int, process_sd: float | None) -> None:
    if count == 0:
        raise InputError(
            "no year has a proportion (p4), so the counts cannot be scaled to abundance. "
            "Give p4 and its standard error for at least two years."
        )
    if count == 1 and process_sd is None:
        raise InputError(
            "only one year has a proportion (p4), which cannot show how much it varies between "
            "years. Add another year, or assume a value with process_sd."
        )


def _process_variance(log_p4: Floats, error: Floats) -> float:
    """The restricted likelihood can have several modes, so every one is found and compared."""

    def residuals(variance: float) -> tuple[Floats, Floats]:
        weights = 1 / (variance + error)
        return weights, log_p4 - weights @ log_p4 / weights.sum()

    def deviance(variance: float) -> float:
        weights, residual = residuals(variance)
        return float(weights @ residual**2 - np.log(weights).sum() + np.log(weights.sum()))

    def slope(variance: float) -> float:
        weights, residual = residuals(variance)
        return float(weights.sum() - weights**2 @ (residual**2 + 1 / weights.sum()))

    beyond_every_mode = 4 * (np.ptp(log_p4) ** 2 + error.max())
    grid = np.append(0.0, np.geomspace(1e-3 * error.min(), beyond_every_mode, 80))
    slopes = np.array([slope(variance) for variance in grid])
    crossings = np.flatnonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))
    modes = [float(brentq(slope, grid[i], grid[i + 1], xtol=1e-15)) for i in crossings]
    return min([0.0, *modes], key=deviance)


def _curvature(weights: Floats, residual: Floats) -> float:
    """Second derivative of the restricted negative log-likelihood in the process variance."""
    projection = np.diag(weights) - np.outer(weights, weights) / weights.sum()
    scaled = weights * residual
    return float(scaled @ projection @ scaled - 0.5 * (projection**2).sum())
