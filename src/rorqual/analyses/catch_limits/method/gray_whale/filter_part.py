"""The second part: 1,044 Kalman filters, each with its own MSYR and MSY, weighted by their fit."""

from typing import NamedTuple

import numpy as np

from rorqual.analyses.catch_limits.method.gray_whale.request import (
    BLOCK_YEARS,
    FIRST_YEAR,
    GrayWhaleRequest,
    Z,
)
from rorqual.kernels.arrays import Floats

FLOOR, CEILING = 0.8, 1.2  # times the catch of the block before
_SURVIVAL = 0.97
_MSYR, _MSY = np.reshape(np.meshgrid(np.arange(1, 7) / 100, np.arange(100, 2177, 12)), (2, -1))
_K: Floats = np.asarray(_MSY / _MSYR, np.float64)
_RESILIENCE = _MSYR * _SURVIVAL * (Z + 1) / ((1 - _SURVIVAL) * Z)
_START = 0.25
_PROCESS_VARIANCE, _ADDITIONAL_CV = 0.001, 0.11
_PROTECTED = 2000.0  # whales, at or below which a filter allows no catch
_QUANTILE = 0.8


class FilterPart(NamedTuple):
    block_limit: float
    unconstrained: float  # before the need and the bounds that past catches set

    @property
    def is_on_floor(self) -> bool:
        return self.block_limit > self.unconstrained


def filter_part(request: GrayWhaleRequest) -> FilterPart:
    sizes, weights = _filtered(request)
    catch, total = float(request.catches[-1]), 0.0
    for _ in range(BLOCK_YEARS):
        sizes = _step(np.maximum(sizes, 0.0), catch)
        sizes[sizes < 1] = 0.0
        allowed = _allowed(sizes)
        order = allowed.argsort(kind="stable")
        catch = float(np.interp(_QUANTILE, weights[order].cumsum(), allowed[order]))
        total += catch
    if total > request.block_need:
        return FilterPart(request.block_need, total)
    before = request.catches[-BLOCK_YEARS:].sum()
    return FilterPart(float(np.clip(total, FLOOR * before, CEILING * before)), total)


def _step(sizes: Floats, catch: float) -> Floats:
    births = (1 - _SURVIVAL) * sizes * (1 + _RESILIENCE * (1 - (sizes / _K) ** Z))
    return np.asarray(_SURVIVAL * (sizes - catch) + births)


def _filtered(request: GrayWhaleRequest) -> tuple[Floats, Floats]:
    """Each filter's size in the year before the limit, and its weight."""
    years, estimates, cvs, _ = request.surveys
    surveys = dict(zip(years.tolist(), zip(estimates, cvs, strict=True), strict=True))
    sizes, variance, log_weights = _START * _K, np.zeros(_K.size), np.zeros(_K.size)
    for year, catch in enumerate(request.catches[:-1], start=FIRST_YEAR + 1):
        sizes = np.maximum(sizes, 0.0)
        following = _step(sizes, catch)
        births = 1 + _RESILIENCE * (1 - (1 + Z) * (sizes / _K) ** Z)
        change = sizes * (_SURVIVAL + (1 - _SURVIVAL) * births)
        slope = change / np.where((sizes > 1) & (following != 0), following, np.inf)  # of ln N
        sizes, variance = following, slope**2 * variance + _PROCESS_VARIANCE
        if year in surveys:
            estimate, cv = surveys[year]
            spread = variance + np.log1p(cv**2 + _ADDITIONAL_CV**2)
            expected = np.log(np.maximum(sizes, 1.0))
            error, gain = np.log(estimate) - expected, variance / spread
            sizes, variance = np.exp(expected + gain * error), variance * (1 - gain)
            log_weights -= (error**2 / spread + np.log(spread)) / 2
    weights = np.exp(log_weights - log_weights.max())
    return sizes, weights / weights.sum()


def _allowed(sizes: Floats) -> Floats:
    """Each filter's catch: a share of its replacement yield, or of its MSY above MSYL."""
    depletion = sizes / _K
    replacement = (1 - _SURVIVAL) / _SURVIVAL * _RESILIENCE * (1 - depletion**Z) * sizes
    share = np.interp(depletion, [0.3, 0.54, 0.6], [0.7, 0.8, 0.9])
    low = (depletion < 0.3) & (sizes > _PROTECTED)
    share[low] *= (sizes[low] - _PROTECTED) / (0.3 * _K[low] - _PROTECTED)
    return np.select(
        [depletion > 0.6, sizes <= _PROTECTED], [0.54 * _MSY, 0.0], share * replacement
    )
