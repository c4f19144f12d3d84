"""The posterior of productivity and depletion on a grid, and probabilities under it.

Each row has one productivity, at a Gauss-Legendre node. Along it, nodes are evenly spaced in the
log odds of depletion, which resolves a stock near extinction as well as one near K.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import expit, log_expit, logit, roots_legendre

from rorqual.analyses.catch_limits.method.cla.bias import (
    log_bias_integral,
    log_bias_integral_with_zeros,
)
from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.internal_model import (
    deficit_per_inverse_K,
    trajectories,
)
from rorqual.analyses.catch_limits.method.cla.tuning import GROWTH_PER_PRODUCTIVITY, Tuning
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, PerDraw

_LEAST_LOG_ODDS = -21.0  # a depletion of 1e-9
_NEGLIGIBLE = 18.0  # a row ends where its log density has fallen this far
_SCOUTS = 48  # nodes a row, while looking for its ends
_SIZES_AT_ONCE = 1 << 20


@dataclass(frozen=True, eq=False)
class Grid:
    """Arrays have a row for each productivity and a column for each node."""

    productivity: Floats  # one column
    log_odds: Floats
    K: Floats
    mass: Floats  # the density at each node times the size of a cell, in any unit

    @property
    def depletion(self) -> Floats:
        return np.asarray(expit(self.log_odds))

    @property
    def abundance(self) -> Floats:
        return self.depletion * self.K

    @cached_property
    def weights(self) -> Floats:
        """The probability that each node stands for, by the trapezium rule."""
        weights = self.mass.copy()
        weights[:, [0, -1]] /= 2
        return np.asarray(weights / weights.sum())

    @cached_property
    def _cumulative(self) -> Floats:
        """The coefficients, by power, cell and row, of the probability gathered along each row."""
        last = self.mass.shape[1] - 1
        gathered = CubicSpline(np.arange(last + 1), self.mass.T).antiderivative()
        return np.asarray(gathered.c / gathered(last).sum())

    def distribution(self, values: Floats, factor: PerDraw = 1.0) -> "Distribution":
        """That of `factor` (positive, one a row) times `values`, which rise along each row."""
        curves = CubicSpline(np.arange(values.shape[1]), values.T).c
        return Distribution(values, np.ravel(factor), curves, self._cumulative)


@dataclass(frozen=True, eq=False)
class Distribution:
    """The posterior of one quantity, with cubics between the nodes."""

    values: Floats
    factor: Floats
    curves: Floats
    cumulative: Floats

    def probability_below(self, value: float) -> float:
        rows, wanted = np.arange(len(self.values)), value / self.factor
        cells = ((self.values <= wanted[:, None]).sum(1) - 1).clip(0, self.values.shape[1] - 2)
        left, right = self.values[rows, cells], self.values[rows, cells + 1]
        rise, curve = np.maximum(right - left, 1e-200), self.curves[:, cells, rows]
        within = np.clip((wanted - left) / rise, 0, 1)
        for _ in range(4):
            within = np.clip(within + (wanted - _polynomial(curve, within)) / rise, 0, 1)
        return float(_polynomial(self.cumulative[:, cells, rows], within).sum().clip(0, 1))

    def quantile(self, probability: float) -> float:
        """For a quantity whose quantile is positive; found in logs, as the range is vast."""
        highest = np.log((self.values[:, -1] * self.factor).max()) + 1e-9

        def miss(log_value: float) -> float:
            return self.probability_below(np.exp(log_value)) - probability

        lowest = highest - 200
        if miss(lowest) >= 0:
            return 0.0
        return float(np.exp(brentq(miss, lowest, highest, xtol=1e-10)))


def posterior_grid(data: StockData, tuning: Tuning, rows: int, nodes: int) -> Grid:
    """The grid of a stock with at least one positive estimate."""
    # Squaring the nodes crowds them at low productivity, where limits near zero are decided.
    roots, row_weights = roots_legendre(rows)
    root = (roots[:, None] + 1) / 2
    span = tuning.max_productivity - tuning.min_productivity
    productivity = tuning.min_productivity + span * root**2
    rates = GROWTH_PER_PRODUCTIVITY * productivity[:, 0]
    low, high = _ends(rates, data, tuning)
    log_odds = np.linspace(low, high, nodes, axis=1)
    K, log_density = _evaluate(rates, log_odds, data, tuning)
    cells = (row_weights * (high - low))[:, None] * root
    return Grid(productivity, log_odds, K, cells * np.exp(log_density - log_density.max()))


def _ends(rates: Floats, data: StockData, tuning: Tuning) -> tuple[Floats, Floats]:
    """The log odds between which each row holds all but a negligible part of its probability."""
    deficit_at_vast_K = deficit_per_inverse_K(rates, data.history) / (1e10 * data.estimates.max())
    if deficit_at_vast_K.min() < 1e-280:
        raise InputError(
            "catches: they ended too long ago, for this productivity, to have left a trace that "
            "can be computed. Check the years and the upper bound on productivity."
        )
    high = np.minimum(np.maximum(-np.log(deficit_at_vast_K), 25.0), logit(tuning.max_depletion))
    low = np.full(rates.size, max(logit(tuning.min_depletion), _LEAST_LOG_ODDS))
    rows = np.arange(rates.size)
    for _ in range(8):
        log_odds = np.linspace(low, high, _SCOUTS, axis=1)
        log_density = _evaluate(rates, log_odds, data, tuning)[1]
        matters = log_density >= log_density.max(1, keepdims=True) - _NEGLIGIBLE
        first = np.maximum(matters.argmax(1) - 1, 0)
        last = np.minimum(_SCOUTS - matters[:, ::-1].argmax(1), _SCOUTS - 1)
        low, high = log_odds[rows, first], log_odds[rows, last]
        if (last - first).min() >= _SCOUTS // 4:
            break
    return low, high


def _evaluate(
    rates: Floats, log_odds: Floats, data: StockData, tuning: Tuning
) -> tuple[Floats, Floats]:
    """K and the log posterior density at each node, a few rows at a time to bound the memory."""
    catches = data.history
    steps = data.all_survey_years - (data.year - catches.size)
    K, log_density = np.empty(log_odds.shape), log_expit(log_odds) + log_expit(-log_odds)
    stride = max(1, _SIZES_AT_ONCE // (log_odds.shape[1] * steps.size))
    for first in range(0, rates.size, stride):
        block = slice(first, first + stride)
        K[block], sizes = trajectories(rates[block], expit(-log_odds[block]), catches, steps)
        log_density[block] += _log_likelihood(sizes, data, tuning)
    return K, log_density


def _log_likelihood(sizes: Floats, data: StockData, tuning: Tuning) -> Floats:
    """`sizes` ends with an axis of surveys, the positive estimates first. See `bias`."""
    positive, weight = data.estimates.size, tuning.data_weight
    errors = np.log(data.estimates / sizes[..., :positive])
    precision = data.information.sum()
    mean = errors @ data.information.sum(0) / precision
    errors -= mean[..., None]
    shape = -weight * np.einsum("...i,...i", errors @ data.information, errors) / 2
    variance = 1 / (weight * precision)
    if not data.zero_years.size:
        return np.asarray(shape + log_bias_integral(mean, variance, tuning))
    sightings = weight * sizes[..., positive:] @ (1 / data.zero_multipliers)
    return np.asarray(shape + log_bias_integral_with_zeros(mean, variance, sightings, tuning))


def _polynomial(coefficients: Floats, x: Floats) -> Floats:
    return np.asarray(np.polynomial.polynomial.polyval(x, coefficients[::-1], tensor=False))
