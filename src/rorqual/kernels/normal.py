"""The standard normal distribution for batches of draws, two to four times as fast as SciPy."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from rorqual.kernels.arrays import Floats
from rorqual.kernels.jit import inlined, kernel
from rorqual.kernels.lane_maths import (
    at_least,
    at_most,
    exp,
    log,
    power,
    read_block,
    work_array,
    write_row,
)
from rorqual.kernels.lanes import LANES, Lanes, load, splat, store, where

MANY = 512  # fewer numbers are left to SciPy, which needs no compiling
_ROOT_TWO_PI = (2 * np.pi) ** 0.5


def tail_series(degree: int) -> tuple[float, ...]:
    """P, highest power first, with Φ(-z) = t P(2t - 1) exp(-z² / 2), where t = 1 / (1 + z / 4)."""

    def series_at(x: Any) -> Any:
        return special.erfcx((8 / (x + 1) - 4) / 2**0.5) / (x + 1)

    return tuple(chebyshev.cheb2poly(chebyshev.chebinterpolate(series_at, degree))[::-1].tolist())


_TAIL = tail_series(20)  # to fourteen digits


@inlined
def scaled_tail(z: Lanes, series: tuple[float, ...]) -> Lanes:
    """Φ(-z) exp(z² / 2), for a z that is not far below zero."""
    t = 1.0 / (1.0 + 0.25 * z)
    x, total = 2.0 * t - 1.0, splat(0.0)
    for term in series:
        total = total * x + term
    return t * total


@inlined
def _probability(z: Lanes) -> Lanes:
    tail = scaled_tail(where(z < 0.0, 0.0 - z, z), _TAIL) * exp(-0.5 * z * z)
    return where(z < 0.0, tail, 1.0 - tail)


@inlined
def _score(p: Lanes) -> Lanes:
    """Abramowitz and Stegun's 26.2.23, good to 5e-4, and one step of the inverse Taylor series."""
    tail = at_least(at_most(p, 1.0 - p), 1e-300)
    r = power(-2.0 * log(tail), 0.5)
    z = r - (2.515517 + r * (0.802853 + r * 0.010328)) / (
        1.0 + r * (1.432788 + r * (0.189269 + r * 0.001308))
    )
    d = _ROOT_TWO_PI * (scaled_tail(z, _TAIL) - tail * exp(0.5 * z * z))
    z2 = z * z
    z += d * (1.0 + d * (0.5 * z + d * ((1.0 + 2.0 * z2) / 6 + d * z * (7.0 + 6.0 * z2) / 24)))
    z = where(tail > 1e-300, z, np.inf)
    return where(p < 0.5, 0.0 - z, where(p > 0.5, z, p - 0.5))


@kernel
def _transform(values: Floats, inverse: bool, out: Floats) -> None:
    positions, work = np.arange(values.shape[1]), work_array(len(values))
    for first in range(0, positions.size, LANES):
        read_block(values, positions, first, work)
        for row in range(len(values)):
            given = load(work, row)
            store(work, row, _score(given) if inverse else _probability(given))
            write_row(work, row, out, row, first)


def _applied(values: Floats, inverse: bool, for_few: Callable[[Floats], Floats]) -> Floats:
    if np.size(values) < MANY:
        return np.asarray(for_few(values))
    row = np.require(values, np.float64, ["C", "W"]).reshape(1, -1)
    out = np.empty_like(row)
    _transform(row, inverse, out)
    return out.reshape(np.shape(values))


def normal_probabilities(scores: Floats) -> Floats:
    """Φ."""
    return _applied(scores, False, special.ndtr)


def normal_scores(probabilities: Floats) -> Floats:
    """The inverse of Φ."""
    return _applied(probabilities, True, special.ndtri)
