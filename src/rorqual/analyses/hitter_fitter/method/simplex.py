"""Nelder-Mead searches of the unit cube, many at once.

The likelihood has walls, where the stock dies out or its biology fails, so the search uses no
derivatives. All searches share each call of the model; SciPy's solvers take one at a time.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from rorqual.kernels.arrays import Flags, Floats, Integers

# Takes the search that each point belongs to, and points of shape (count, dimensions). Returns
# +inf where there is no value.
Objective: TypeAlias = Callable[[Integers, Floats], Floats]

STEPS = 1000  # for each dimension
TOLERANCE = 1e-4

_LEVEL = 0.01  # of the tolerance: a simplex whose values differ by less has settled
_SMALLEST = 1e-9
_SIZE = 0.05
_SIZES = np.array([1.0, -0.1, 0.3, -0.03])  # of successive fresh simplices, relative


class Minima(NamedTuple):
    """One row a search. The value is infinite where even the start had none."""

    points: Floats
    values: Floats
    converged: Flags

    def best_of(self, starts: int) -> "Minima":
        """The best of each run of `starts` rows. One that converged wins a near tie."""
        score = (self.values + TOLERANCE * ~self.converged).reshape(-1, starts)
        rows = score.argmin(axis=1) + starts * np.arange(len(score))
        return Minima(*(part[rows] for part in self))


def minimise(
    objective: Objective, starts: Floats, tolerance: float = TOLERANCE, steps: int | None = None
) -> Minima:
    """Search from each row of `starts`, and again from where that ends until it gains less
    than `tolerance`.

    The searches move in angles whose squared sines are the points, so that a simplex can rest on
    a face of the cube without collapsing onto it.
    """

    def of_angles(searches: Integers, angles: Floats) -> Floats:
        """For angles of shape (searches, corners, dimensions)."""
        count, corners, dimensions = angles.shape
        points = np.sin(angles.reshape(-1, dimensions)) ** 2
        return objective(np.repeat(searches, corners), points).reshape(count, corners)

    count, dimensions = starts.shape
    offsets = _SIZE * np.eye(dimensions + 1, dimensions, -1)
    corners = np.arcsin(np.clip(starts, 0, 1) ** 0.5)[:, None] + offsets
    values = of_angles(np.arange(count), corners)
    confirmed, restarts = np.full(count, np.inf), np.zeros(count, dtype=np.int64)
    converged = np.zeros(count, dtype=np.bool_)
    active = np.flatnonzero(np.isfinite(values).any(axis=1))
    rebuilt = np.zeros(count, dtype=np.bool_)
    for _ in range((steps or STEPS) * dimensions):
        order = np.argsort(values[active], axis=1, kind="stable")
        corners[active] = np.take_along_axis(corners[active], order[:, :, None], axis=1)
        values[active] = np.take_along_axis(values[active], order, axis=1)
        is_small = np.ptp(corners[active], axis=1).max(axis=1) < _SMALLEST
        settled = active[is_small | (values[active, -1] - values[active, 0] < _LEVEL * tolerance)]
        converged[settled] = confirmed[settled] - values[settled, 0] < tolerance
        confirmed[settled], restarts[settled] = values[settled, 0], restarts[settled] + 1
        fresh = settled[~converged[settled]]
        scales = _SIZES[restarts[fresh] % _SIZES.size, None, None]
        corners[fresh], rebuilt[fresh] = corners[fresh, :1] + scales * offsets, True
        active = active[~converged[active]]
        if not active.size:
            break
        _step(of_angles, active, corners, values, rebuilt)
    best = np.arange(count), values.argmin(axis=1)
    return Minima(np.sin(corners[best]) ** 2, values[best], converged)


def _step(
    of_angles: Callable[[Integers, Floats], Floats],
    active: Integers,
    corners: Floats,
    values: Floats,
    rebuilt: Flags,
) -> None:
    """Move the worst corner of each sorted simplex, or value the corners of one just rebuilt."""
    dimensions = corners.shape[2]
    ease = max(dimensions, 2)  # Gao & Han's (2012) coefficients, for many dimensions
    inwards = 0.75 - 0.5 / ease
    moves = np.array([1, 1 + 2 / ease, inwards, -inwards])
    moving, waiting = active[~rebuilt[active]], active[rebuilt[active]]
    centres = corners[moving, :-1].mean(axis=1, keepdims=True)
    trials = centres + moves[:, None] * (centres - corners[moving, -1:])
    searches = np.concatenate([np.repeat(moving, moves.size), np.repeat(waiting, dimensions)])
    angles = np.concatenate(
        [part.reshape(-1, 1, dimensions) for part in (trials, corners[waiting, 1:])]
    )
    tried, fresh = np.split(of_angles(searches, angles)[:, 0], [moving.size * moves.size])
    values[waiting, 1:], rebuilt[waiting] = fresh.reshape(-1, dimensions), False

    tried = tried.reshape(-1, moves.size)
    reflected, expanded, outside, inside = tried.T
    best, second_worst, worst = values[moving][:, [0, -2, -1]].T
    cases = [
        (reflected < best) & (expanded < reflected),
        reflected < second_worst,
        (reflected < worst) & (outside <= reflected),
        inside < worst,
    ]
    choice = np.select(cases, [1, 0, 2, 3], -1)
    rows = np.flatnonzero(choice >= 0)
    corners[moving[rows], -1] = trials[rows, choice[rows]]
    values[moving[rows], -1] = tried[rows, choice[rows]]
    stuck = moving[choice < 0]
    corners[stuck] += (corners[stuck, :1] - corners[stuck]) / ease
    values[stuck, 1:], rebuilt[stuck] = np.inf, True
