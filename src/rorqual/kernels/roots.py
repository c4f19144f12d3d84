"""One bracketed root finder, for many draws at once."""

from collections.abc import Callable

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, PerDraw, spread
from rorqual.kernels.jit import inlined, kernel

# Columns of a draw's state: its bracket, its last two usable points, and how it has been moving.
_LOW, _HIGH, _LOW_SEEN, _HIGH_SEEN, _X1, _MISS1, _X2, _MISS2, _SLOPE, _STRIDE, _STEP1, _STEP2 = (
    range(12)
)
_MAX_ROUNDS = 200


def find_roots(
    miss: Callable[[Integers, Floats], Floats],
    guess: Floats,
    low: PerDraw,
    high: PerDraw,
    *,
    slope: PerDraw = 1.0,
    tolerance: float = 1e-10,
    stride: PerDraw = 0.1,
    rough: float = 0.0,
) -> Floats:
    """For each draw, an x between `low` and `high` where |miss| <= tolerance; NaN if none is found.

    `miss(draws, x)` is called for the draws still unsolved, and must rise through its root. It may
    be -inf where x is too low to give a value, or +inf where too high; NaN gives the draw up.
    `slope` sets the first step, and `stride` the first move out of a region without values.
    A jump across zero is no root. A point within `rough` that was reached fast gets one more step,
    which is trusted without calling `miss` again.
    """
    count = guess.size
    state = np.empty((count, 12))
    low, high = spread(low, count), spread(high, count)
    x = np.clip(guess, low, high)
    _begin(state, low, high, spread(slope, count), spread(stride, count))
    roots, draws = np.full(count, np.nan), np.flatnonzero(np.isfinite(x))
    x = x[draws]
    for _ in range(_MAX_ROUNDS):
        if not draws.size:
            break
        misses = np.ascontiguousarray(miss(draws, x), dtype=np.float64)
        unsolved = _advance(state, draws, x, misses, (float(tolerance), float(rough)), roots)
        draws, x = draws[:unsolved], x[:unsolved]
    return roots


@kernel
def _begin(state: Floats, low: Floats, high: Floats, slope: Floats, stride: Floats) -> None:
    for draw in range(low.size):
        state[draw, _LOW], state[draw, _HIGH] = low[draw], high[draw]
        state[draw, _LOW_SEEN] = state[draw, _HIGH_SEEN] = 0.0
        state[draw, _X1] = state[draw, _MISS1] = state[draw, _X2] = state[draw, _MISS2] = np.nan
        state[draw, _SLOPE], state[draw, _STRIDE] = slope[draw], stride[draw]
        state[draw, _STEP1] = state[draw, _STEP2] = np.inf


@inlined
def _interpolate(state: Floats, draw: int, x: float, miss: float) -> float:
    """Inverse interpolation through the last one, two or three points."""
    x1, miss1, x2, miss2 = (
        state[draw, _X1],
        state[draw, _MISS1],
        state[draw, _X2],
        state[draw, _MISS2],
    )
    state[draw, _X2], state[draw, _MISS2], state[draw, _X1], state[draw, _MISS1] = (
        x1,
        miss1,
        x,
        miss,
    )
    if np.isnan(x1):
        return float(x - miss / state[draw, _SLOPE])
    run = (x - x1) / (miss - miss1)
    correction = miss * miss1 * (run - (x1 - x2) / (miss1 - miss2)) / (miss - miss2)
    return float(x - miss * run + (correction if abs(correction) < abs(miss * run) else 0.0))


@kernel
def _advance(
    state: Floats,
    draws: Integers,
    points: Floats,
    misses: Floats,
    tolerances: tuple[float, float],
    roots: Floats,
) -> int:
    """Record the misses, and move the unsolved draws with their next points to the front."""
    unsolved, (tolerance, rough) = 0, tolerances
    for position in range(draws.size):
        draw, x, miss = draws[position], points[position], misses[position]
        if abs(miss) <= tolerance:
            roots[draw] = x
            continue
        side = int(miss > 0)
        state[draw, _LOW + side], state[draw, _LOW_SEEN + side] = x, 1.0
        low, high = state[draw, _LOW], state[draw, _HIGH]
        if np.isnan(miss) or high - low <= 4e-16 * max(abs(low), abs(high), 1e-3):
            continue
        is_close = abs(miss) <= rough and abs(miss) < 0.2 * abs(state[draw, _MISS1])
        following = _interpolate(state, draw, x, miss) if np.isfinite(miss) else np.nan
        if is_close and low < following < high:
            roots[draw] = following
            continue
        if state[draw, _LOW_SEEN] and state[draw, _HIGH_SEEN]:
            # As in Brent's method, bisect unless steps halve every second round.
            if not (low < following < high and abs(following - x) < 0.5 * state[draw, _STEP2]):
                following = 0.5 * (low + high)
            state[draw, _STEP2], state[draw, _STEP1] = state[draw, _STEP1], abs(following - x)
        else:
            direction = 1 - 2 * side
            stride, onward = state[draw, _STRIDE], direction * (following - x)
            state[draw, _STRIDE] = 2 * stride
            onward = min(onward, 8 * stride) if onward > 0 else stride
            following = min(max(x + direction * onward, low), high)
        draws[unsolved], points[unsolved] = draw, following
        unsolved += 1
    return unsolved
