"""The survey bias b integrated out of the likelihood, for a row of the grid's nodes at once.

These are the integrals of `catch_limits.method.cla.bias`, each up to a factor that all nodes share.
"""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from rorqual.kernels.jit import inlined, subroutine
from rorqual.kernels.lane_maths import at_least, at_most, exp, power
from rorqual.kernels.lanes import Lanes, any_lane, splat, where

_NEGLIGIBLE = 14.0  # the integrand is cut where its log has fallen this far below its peak
_NO_TAIL = 5.7  # standard deviations, beyond which the tail is under the polynomial's error
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)


def _tail_polynomial() -> tuple[float, ...]:
    """P with Φ(-z) = t P(t) exp(-z² / 2) to eight digits, where t = 1 / (1 + z / 4)."""

    def scaled_tail(t: float) -> float:
        z = 4 / t - 4
        return math.erfc(z / math.sqrt(2)) * math.exp(z * z / 2) / (2 * t)

    fit = Chebyshev.interpolate(np.vectorize(scaled_tail), 10, domain=[0.1, 1])
    return tuple(float(term) for term in fit.convert(kind=Polynomial).coef[::-1])


_TAIL = _tail_polynomial()


@inlined
def in_closed_form(m: Lanes, v: float, high: float, log_factor: Lanes) -> Lanes:
    """For a prior from zero to exp(`high`), and no zero estimate; times exp(`log_factor`)."""
    z = (high - v - m) * (1 / math.sqrt(v))
    whole = exp(m + log_factor)
    if not any_lane(z < _NO_TAIL):
        return whole
    t = 1.0 / (1.0 + 0.25 * where(z < 0.0, 0.0 - z, z))
    polynomial = splat(0.0)
    for term in _TAIL:
        polynomial = polynomial * t + term
    tail = t * polynomial * exp(-0.5 * z * z)
    return whole * where(z < 0.0, tail, 1.0 - tail)


@subroutine
def by_quadrature(m: Lanes, v: float, c: Lanes, low: float, high: float) -> Lanes:
    """∫ exp(z - (z - m)² / 2v - c exp(z)) dz, over z = ln b from `low` to `high`."""
    peak = at_most(m + v, high)
    for _ in range(8):  # Newton's method, which nears the peak from above
        pull = c * exp(peak)
        peak += (1.0 - (peak - m) / v - pull) / (1 / v + pull)
        peak = at_least(at_most(peak, high), low)
    pull = c * exp(peak)
    slope = 1.0 - (peak - m) / v - pull
    # The log integrand curves by at least 1 / v below the peak, and by 1 / v + pull above it.
    curvature = 1 / v + pull
    down = (power(slope * slope + 2 * _NEGLIGIBLE / v, 0.5) - slope) * v
    up = (power(slope * slope + 2 * _NEGLIGIBLE * curvature, 0.5) + slope) / curvature
    first, last = at_least(peak - down, low), at_most(peak + up, high)
    half, total = 0.5 * (last - first), splat(0.0)
    for node in range(_NODES.size):
        z = first + half * (1 + _NODES[node])
        total += _WEIGHTS[node] * exp(z - (z - m) * (z - m) * (0.5 / v) - c * exp(z))
    return half * total
