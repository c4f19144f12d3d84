"""The survey bias b integrated out of the likelihood, for a row of the grid's nodes at once.

These are the integrals of `catch_limits.method.cla.bias`, each up to a factor that all nodes share.
"""

import math

import numpy as np

from rorqual.kernels.jit import inlined, subroutine
from rorqual.kernels.lane_maths import at_least, at_most, exp, power
from rorqual.kernels.lanes import Lanes, any_lane, splat, where
from rorqual.kernels.normal import scaled_tail, tail_series

_NEGLIGIBLE = 14.0  # the integrand is cut where its log has fallen this far below its peak
_NO_TAIL = 5.7  # standard deviations, beyond which the tail is under the polynomial's error
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)
_TAIL = tail_series(11)  # to eight digits


@inlined
def in_closed_form(m: Lanes, v: float, high: float, log_factor: Lanes) -> Lanes:
    """For a prior from zero to exp(`high`), and no zero estimate; times exp(`log_factor`)."""
    z = (high - v - m) * (1 / math.sqrt(v))
    whole = exp(m + log_factor)
    if not any_lane(z < _NO_TAIL):
        return whole
    tail = scaled_tail(where(z < 0.0, 0.0 - z, z), _TAIL) * exp(-0.5 * z * z)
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
