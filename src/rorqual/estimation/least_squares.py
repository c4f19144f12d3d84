"""Bounded least squares for many small problems at once.

Starts, bootstrap replicates and finite differences all go to the model in one call, which is what
makes them cheap; SciPy's solvers take one problem at a time.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from rorqual.kernels.arrays import Flags, Floats, Integers

# Takes which problems are meant and points of shape (parameters, problems, trials). Returns
# residuals of shape (residuals, problems, trials), with NaN where the model has no answer.
Residuals: TypeAlias = Callable[[Integers, Floats], Floats]

MAX_ITERATIONS = 300
_DIFFERENCE = 1e-6  # parameters are scaled so that a change of 1 is a large one
_LONGEST_STEP = 2.0
_TOLERANCE = 1e-11  # of the sum of squares
_DAMPING_TRIALS = np.array([0.01, 0.3, 10.0])
_LEAST_DAMPING, _MOST_DAMPING = 1e-13, 1e5


class NoFit(Exception):
    """The model has no answer at any start."""


class Bounds(NamedTuple):
    lower: Floats
    upper: Floats

    def touched(self, points: Floats) -> Flags:
        """For points of shape (..., parameters)."""
        return np.asarray((points <= self.lower + 1e-7) | (points >= self.upper - 1e-7))


class Solutions(NamedTuple):
    """One row for each problem. `squares` is infinite where even the start had no answer."""

    points: Floats
    squares: Floats
    converged: Flags

    @property
    def _score(self) -> Floats:
        """One that converged wins a near tie."""
        return self.squares * np.where(self.converged, 1.0, 1 + 1e-6)

    def ranking(self) -> list[int]:
        """The rows, best first."""
        return np.argsort(self._score, kind="stable").tolist()

    def best_of(self, starts: int) -> "Solutions":
        """The best of each run of `starts` rows."""
        score = self._score.reshape(-1, starts)
        rows = score.argmin(axis=1) + starts * np.arange(len(score))
        return Solutions(self.points[rows], self.squares[rows], self.converged[rows])


def minimise(residuals: Residuals, starts: Floats, bounds: Bounds) -> Solutions:
    """Levenberg-Marquardt from each row of `starts`, holding parameters that press on a bound."""
    points = np.clip(starts, *bounds)
    everyone = np.arange(len(points))
    with np.errstate(all="ignore"):
        squares = _sum_of_squares(residuals(everyone, points.T[:, :, None]))[:, 0]
        converged = np.isfinite(squares) & (points.shape[1] == 0)
        damping = np.full(len(points), 1e-3)
        active = everyone[np.isfinite(squares) & ~converged]
        for _ in range(MAX_ITERATIONS):
            if not active.size:
                break
            here = points[active]
            values, slopes = differentiate(residuals, active, here, bounds)
            dampings = damping[active, None] * _DAMPING_TRIALS
            steps, promised = _steps(values, slopes, here, bounds, dampings)
            trials = np.clip(here[:, None] + steps, *bounds)
            reached = _sum_of_squares(residuals(active, trials.transpose(2, 0, 1)))
            best = np.arange(active.size), reached.argmin(axis=1)
            negligible = _TOLERANCE * squares[active]
            gained = squares[active] - reached[best]
            moved = gained > 0
            points[active[moved]] = trials[best][moved]
            squares[active[moved]] = reached[best][moved]
            following = np.where(gained > negligible, dampings[best], 1e3 * damping[active])
            damping[active] = np.maximum(following, _LEAST_DAMPING)
            # Where no step helps, the fit rests on a kink, or else against points with no answer.
            level, stalled = promised <= negligible, following > _MOST_DAMPING
            converged[active] = level | (stalled & np.isfinite(reached).all(axis=1))
            active = active[~(level | stalled)]
    return Solutions(points, squares, converged)


def differentiate(
    function: Residuals, problems: Integers, points: Floats, bounds: Bounds
) -> tuple[Floats, Floats]:
    """Values (problems, outputs) and their slopes (problems, parameters, outputs)."""
    count = points.shape[1]
    shifts = np.where(points + _DIFFERENCE > bounds.upper, -_DIFFERENCE, _DIFFERENCE)
    shifted = points.T[:, :, None] + shifts.T[:, :, None] * np.eye(count, count + 1, 1)[:, None]
    outputs = np.ascontiguousarray(function(problems, shifted).transpose(1, 2, 0))
    return outputs[:, 0], (outputs[:, 1:] - outputs[:, :1]) / shifts[:, :, None]


def standard_errors(
    residuals: Residuals, outputs: Residuals, point: Floats, bounds: Bounds
) -> Floats:
    """Of each output by the delta method, for residuals of unit variance.

    Bounds are ignored, and an output that the data leave open gets a huge error.
    """
    only = np.zeros(1, dtype=np.int64)
    with np.errstate(all="ignore"):
        slopes = np.nan_to_num(differentiate(residuals, only, point[None], bounds)[1][0])
        changes = differentiate(outputs, only, point[None], bounds)[1][0]
        information, directions = np.linalg.eigh(slopes @ slopes.T)
        spread = (directions.T @ changes) ** 2 / np.maximum(information, 1e-10)[:, None]
    return np.asarray(np.sqrt(spread.sum(axis=0)))


def _sum_of_squares(residuals: Floats) -> Floats:
    total = np.einsum("rpt,rpt->pt", residuals, residuals)
    return np.where(np.isnan(total), np.inf, total)


def _steps(
    values: Floats, slopes: Floats, points: Floats, bounds: Bounds, dampings: Floats
) -> tuple[Floats, Floats]:
    """A step for each damping, and the fall in the sum of squares that no damping promises."""
    usable = np.isfinite(slopes).all(axis=(1, 2))
    slopes[~usable] = 0.0
    gradient = (slopes @ values[:, :, None])[:, None, :, 0]
    curvature = (slopes @ slopes.transpose(0, 2, 1))[:, None]
    identity = np.eye(points.shape[1])
    scale = np.maximum(np.trace(curvature, axis1=2, axis2=3) / len(identity), 1e-200)
    ridges = scale * np.insert(np.maximum(dampings, _LEAST_DAMPING), 0, _LEAST_DAMPING, axis=1)
    damped = curvature + ridges[:, :, None, None] * identity
    at_lower, at_upper = (points <= bounds.lower)[:, None], (points >= bounds.upper)[:, None]

    def solve(held: Flags) -> Floats:
        matrix = np.where(held[..., None] | held[..., None, :], identity, damped)
        return np.linalg.solve(matrix, np.where(held, 0.0, -gradient)[..., None])[..., 0]

    pressed = (at_lower & (gradient > 0)) | (at_upper & (gradient < 0))
    steps = solve(pressed)
    promised = np.where(usable, -(steps[:, 0] * gradient[:, 0]).sum(axis=1), np.inf)
    blocked = (at_lower & (steps < 0)) | (at_upper & (steps > 0))
    if blocked.any():
        steps = solve(pressed | blocked)
    longest = np.abs(steps).max(axis=2, keepdims=True)
    steps = steps * np.minimum(_LONGEST_STEP / np.maximum(longest, 1e-300), 1.0)
    return np.where(np.reshape(usable, (-1, 1, 1)), steps[:, 1:], np.nan), promised
