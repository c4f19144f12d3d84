"""The part by Johnston and Butterworth: a fitted model, projected for 20 years.

N[1930] = 0.255 K        N[t + 1] = N[t] + r N[t] (1 - (N[t] / K)^z) - C[t]
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize

from rorqual.analyses.catch_limits.method.gray_whale.request import (
    BLOCK_YEARS,
    FIRST_YEAR,
    GrayWhaleRequest,
    Z,
)
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, PerDraw

GREATEST_K = 50_000.0
FLOOR, CEILING = 0.85, 1001.0  # times a block of the catch five years before the limit
_START = 0.255
_USUAL_R, _R_SD = 0.03, 0.001
_FORGETTING = 0.1  # a year, of a survey's weight
_HORIZON, _TARGET, _GROWTH = 20, 0.6, 1.2


class FitPart(NamedTuple):
    block_limit: float
    unconstrained: float  # before the bounds that past catches set
    K: float
    r: float
    sizes: Floats  # from FIRST_YEAR to the year of the limit

    @property
    def is_on_floor(self) -> bool:
        return self.block_limit > self.unconstrained


def fit_part(request: GrayWhaleRequest) -> FitPart:
    K, r = _best_fit(request)
    sizes = _path(_START * K, K, r, request.catches)
    target = min(_TARGET * K, _GROWTH * sizes[-1])

    def spare(catch: float) -> float:
        return float(_path(sizes[-1], K, r, [catch] * _HORIZON)[-1] - target)

    catch = request.need
    if spare(catch) < 0:
        catch = brentq(spare, 0, min(catch, 2 * K), xtol=1e-9) if spare(0) > 0 else 0.0
    allowed, before = BLOCK_YEARS * catch, BLOCK_YEARS * request.catches[-BLOCK_YEARS]
    return FitPart(float(np.clip(allowed, FLOOR * before, CEILING * before)), allowed, K, r, sizes)


def _path(start: PerDraw, K: PerDraw, r: PerDraw, catches: Iterable[float]) -> Floats:
    """Sizes by year. A stock that reaches zero stays there."""
    sizes = [start]
    for catch in catches:
        size = sizes[-1]
        following = size + r * size * (1 - (size / K) ** Z) - catch
        sizes.append(following * (following > 0))
    return np.array(sizes)


def _best_fit(request: GrayWhaleRequest) -> tuple[float, float]:
    """The best node of a grid, polished. Points are ln K and r in standard deviations."""
    surveys, catches = request.surveys, request.catches.tolist()
    weights = np.exp(-_FORGETTING * (request.year - surveys.years)) * surveys.information

    def misfit(log_K: PerDraw, departure: PerDraw) -> Floats:
        K = np.exp(log_K)
        sizes = _path(_START * K, K, _USUAL_R + _R_SD * departure, catches).T
        fitted = np.maximum(sizes[..., surveys.years - FIRST_YEAR], 1e-300)
        squares = (weights * (surveys.logs - np.log(fitted)) ** 2).sum(axis=-1)
        return np.where(sizes[..., -1] > 0, (squares + departure**2) / 2, np.inf)

    highest = np.log(GREATEST_K)
    grid = np.meshgrid(np.linspace(0, highest, 200), np.linspace(-30, 70, 26))
    nodes = np.reshape(grid, (2, -1))
    misfits = misfit(*nodes)
    if np.isinf(misfits.min()):
        raise InputError(
            f"no stock with a K of {GREATEST_K:,.0f} or less survives these catches, so the Gray "
            "Whale algorithm has no fit. It is a rule for eastern North Pacific gray whales alone."
        )
    best = nodes[:, misfits.argmin()]
    for _ in range(3):  # a simplex that has flattened against a bound is opened again
        simplex = best + np.array([[0, 0], [-0.02, 0], [0, 0.5]])
        best = minimize(
            lambda point: float(misfit(min(point[0], highest), point[1])),
            best,
            method="Nelder-Mead",
            options={"initial_simplex": simplex, "xatol": 1e-8, "fatol": 1e-10},
        ).x
        best[0] = min(best[0], highest)
    K = GREATEST_K if best[0] == highest else float(np.exp(best[0]))
    return K, float(_USUAL_R + _R_SD * best[1])
