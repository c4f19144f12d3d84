"""The likelihood of the surveys, integrated over their unknown bias b.

With e = ln(estimate / P), H the information matrix, w the data weight, h = 1'H1, m = 1'He / h and
v = 1 / (w h), the log likelihood at one b is

    -w (e'He - h m²) / 2  -  (ln b - m)² / (2 v)  -  c b

where c = w Σ P / u over the zero estimates. Only the last two terms hold b.
"""

import numpy as np
from scipy.special import log_ndtr, wrightomega

from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.kernels.arrays import Floats, PerDraw

_NEGLIGIBLE = 25.0  # the integrand is cut where its log has fallen this far below its peak
_NODES_A_SIDE = 24


def log_bias_integral(m: Floats, v: PerDraw, tuning: Tuning) -> Floats:
    """ln ∫ exp(-(ln b - m)² / 2v) db over the prior of b, less a term in v alone."""
    low, high = ((bound - m - v) / np.sqrt(v) for bound in _log_bounds(tuning))
    if tuning.min_bias == 0:
        return np.asarray(m + log_ndtr(high))
    # Φ(high) - Φ(low) is taken in the lower tail, where it keeps its digits.
    low, high = np.where(low > 0, -high, low), np.where(low > 0, -low, high)
    upper = log_ndtr(high)
    return np.asarray(m + upper + np.log(-np.expm1(log_ndtr(low) - upper)))


def log_bias_integral_with_zeros(m: Floats, v: float, c: Floats, tuning: Tuning) -> Floats:
    """The same with the factor exp(-c b), by quadrature in z = ln b on each side of the peak."""

    def log_integrand(z: Floats) -> Floats:
        return np.asarray(z - (z - m) ** 2 / (2 * v) - c * np.exp(z))

    low, high = _log_bounds(tuning)
    peak = np.clip(m + v - wrightomega(np.log(c * v) + m + v).real, low, high)
    height, total = log_integrand(peak), np.zeros_like(m)
    nodes, weights = np.polynomial.legendre.leggauss(_NODES_A_SIDE)
    reach = np.sqrt(2 * _NEGLIGIBLE * v)
    swamped = 1 + np.logaddexp(peak + np.log(2), np.log(2 * _NEGLIGIBLE / c))  # by exp(-c b)
    for end in (np.maximum(peak - reach, low), np.minimum(peak + reach, swamped).clip(max=high)):
        # The log integrand is concave, so Newton's method nears the cut from outside.
        for _ in range(6):
            excess = height - _NEGLIGIBLE - log_integrand(end)
            slope = 1 - (end - m) / v - c * np.exp(end)
            end = end + np.divide(excess, slope, out=np.zeros_like(m), where=excess > 0)
        half = (end - peak) / 2
        for node, weight in zip(nodes, weights, strict=True):
            total += weight * abs(half) * np.exp(log_integrand(peak + half * (1 + node)) - height)
    return np.asarray(height + np.log(total) - v / 2 - np.log(2 * np.pi * v) / 2)


def _log_bounds(tuning: Tuning) -> tuple[float, float]:
    return np.log(tuning.min_bias) if tuning.min_bias > 0 else -np.inf, np.log(tuning.max_bias)
