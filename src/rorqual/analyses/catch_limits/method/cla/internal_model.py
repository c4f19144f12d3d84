"""The algorithm's own model, solved for the K that ends at a given depletion.

    P(t + 1) = P(t) - C(t) + r P(t) [1 - (P(t) / K)²]

The model is part of the rule's definition, and is carried as the deficit u = 1 - P / K: a stock
long left alone ends nearer to K than a depletion can show in floating point.
"""

import numpy as np

from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import kernel, subroutine

_MAX_STEPS = 300
_ROUNDING = 4e-16


def deficit_per_inverse_K(rates: Floats, catches: Floats) -> Floats:
    """The final deficit times K, as K grows without bound."""
    return np.asarray(np.polyval(catches, 1 - 2 * rates))


def trajectories(
    rates: Floats, deficits: Floats, catches: Floats, steps: Integers
) -> tuple[Floats, Floats]:
    """K and the sizes after `steps` years of catches, for each final deficit.

    `deficits` has a row for each growth rate, and must fall along it. K has its shape, and the
    sizes add an axis of steps. Steps below zero come before the first catch.
    """
    inverse_K, depletions = np.empty(deficits.shape), np.empty((*deficits.shape, steps.size))
    targets = np.ascontiguousarray(deficits)
    # By convexity the tangent at 1 / K = 0 overshoots the root, and no catch can exceed K.
    start = np.minimum(targets[:, 0] / deficit_per_inverse_K(rates, catches), 1 / catches.max())
    _solve(rates, targets, catches, np.maximum(steps, 0), start, inverse_K, depletions)
    return 1 / inverse_K, depletions / inverse_K[..., None]


@kernel
def _solve(
    rates: Floats,
    targets: Floats,
    catches: Floats,
    steps: Integers,
    x: Floats,
    inverse_K: Floats,
    depletions: Floats,
) -> None:
    """Newton's method in x = 1 / K. The final deficit is convex in x, so it never overshoots."""
    u, slope = np.zeros((catches.size + 1, rates.size)), np.zeros((catches.size + 1, rates.size))
    for node in range(targets.shape[1]):
        for _ in range(_MAX_STEPS):
            _run_forwards(rates, catches, x, u, slope)
            solved = True
            for row in range(rates.size):
                target = targets[row, node]
                miss = u[-1, row] - target
                if miss > 1e-10 * min(target, 1 - target):
                    x[row] -= max(miss / slope[-1, row], _ROUNDING * x[row])
                    solved = False
            if solved:
                break
        for row in range(rates.size):
            target = targets[row, node]
            if abs(u[-1, row] - target) > 1e-7 * min(target, 1 - target):
                _mend_backwards(rates[row], catches, x[row], target, u[:, row], slope[:, row])
            inverse_K[row, node] = x[row]
            for column in range(steps.size):
                depletions[row, node, column] = max(1 - u[steps[column], row], _ROUNDING)


@subroutine
def _run_forwards(rates: Floats, catches: Floats, x: Floats, u: Floats, slope: Floats) -> None:
    """The deficits and their slopes in x. A negative stock goes on without the squared term."""
    for year in range(catches.size):
        catch = catches[year]
        now, following, slope_now, slope_next = u[year], u[year + 1], slope[year], slope[year + 1]
        for row in range(rates.size):
            alive = min(now[row], 1.0)
            room = alive * (2 - alive)  # 1 - (P / K)²
            following[row] = now[row] + catch * x[row] - rates[row] * (1 - now[row]) * room
            slope_next[row] = slope_now[row] * (1 + rates[row] * (3 * room - 2)) + catch


@subroutine
def _mend_backwards(
    rate: float, catches: Floats, x: float, target: float, u: Floats, slope: Floats
) -> None:
    """Redo from the end the years that hang on the last digits of K.

    These follow a brush with extinction: centuries of growth magnify the rounding of K.
    """
    doubtful = 1
    while doubtful < catches.size and slope[doubtful] * x * _ROUNDING < 1e-8 * (1 - u[doubtful]):
        doubtful += 1
    u[-1] = target
    for year in range(catches.size - 1, doubtful - 1, -1):
        before_catch = max(u[year + 1] - catches[year] * x, 0.0)
        earlier = before_catch
        for _ in range(8):
            room = earlier * (2 - earlier)
            miss = earlier - rate * (1 - earlier) * room - before_catch
            earlier -= miss / (1 + rate * (3 * room - 2))
        u[year] = earlier
