"""Likelihood profiles of any quantity, whether or not it is a parameter.

One extra residual pulls the quantity towards a target. Whatever value it then settles at, no other
point with that value fits better, so each solution lies exactly on the profile.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rorqual.estimation.least_squares import Bounds, Residuals, minimise, standard_errors
from rorqual.kernels.arrays import Floats, Integers

RISES = {90: 1.352771727, 95: 1.920729410}  # half the quantiles of chi-square with 1 d.f.
_HIGHEST_RISE = 2.5
_PULL = 10.0
_MAX_STEPS = 40


@dataclass(frozen=True, eq=False)
class Surface:
    """A fitted model as a profile sees it. Residuals have unit variance."""

    residuals: Residuals
    bounds: Bounds
    optimum: Floats
    neg_log_lik: Callable[[float], float]  # from the sum of squares
    other_starts: Floats  # tried beside the last solution, in case of local minima


class Limit(NamedTuple):
    """One end of an interval. It is open if the likelihood never fell far enough."""

    value: float
    is_open: bool


@dataclass(frozen=True, eq=False)
class Profile:
    values: Floats
    rises: Floats  # of the negative log-likelihood above that of the fit
    intervals: dict[int, tuple[Limit, Limit]]
    converged: bool


class _Point(NamedTuple):
    target: float
    value: float
    rise: float
    parameters: Floats
    converged: bool


def profile(surface: Surface, quantity: Callable[[Floats], Floats]) -> Profile:
    """`quantity` maps points of shape (parameters, problems, trials) to (problems, trials)."""
    walker = _Walker(surface, quantity)
    below, above = walker.walk(-1), walker.walk(+1)
    intervals = {
        level: (walker.crossing(below, rise), walker.crossing(above, rise))
        for level, rise in RISES.items()
    }
    points = sorted(below[1:] + above, key=lambda point: point.value)
    return Profile(
        np.array([point.value for point in points]),
        np.array([point.rise for point in points]),
        intervals,
        all(point.converged for point in points if point.rise < _HIGHEST_RISE),
    )


class _Walker:
    def __init__(self, surface: Surface, quantity: Callable[[Floats], Floats]) -> None:
        self.surface, self.quantity = surface, quantity
        estimate, self.lowest = self._measure(surface.optimum)
        self.origin = _Point(estimate, estimate, 0.0, surface.optimum, True)
        (error,) = standard_errors(
            surface.residuals, lambda _, x: quantity(x)[None], surface.optimum, surface.bounds
        )
        self.scale = float(min(error, max(abs(estimate), 0.1))) or 1.0

    def walk(self, direction: int) -> list[_Point]:
        points, stride = [self.origin], 0.3 * self.scale
        while points[-1].rise < _HIGHEST_RISE and len(points) < _MAX_STEPS:
            last = points[-1]
            point = self._solve(last.target + direction * stride, last)
            if not direction * (point.value - last.value) > 1e-7 * stride:
                break
            points.append(point)
            if point.rise - last.rise < 0.15:
                stride *= 1.5
        return points

    def crossing(self, points: list[_Point], rise: float) -> Limit:
        """The outermost value at which the profile passes `rise`, by false position."""
        last_inside = max(index for index, point in enumerate(points) if point.rise < rise)
        if last_inside == len(points) - 1:
            return Limit(points[-1].value, True)
        inside, outside = points[last_inside : last_inside + 2]
        for _ in range(25):
            # The root of the rise is nearly straight in the quantity.
            low, wanted, high = np.sqrt(np.maximum([inside.rise, rise, outside.rise], 0))
            share = np.clip((wanted - low) / (high - low), 0.01, 0.99)
            point = self._solve(inside.target + share * (outside.target - inside.target), inside)
            if abs(point.rise - rise) < 1e-4:
                break
            inside, outside = (point, outside) if point.rise < rise else (inside, point)
        return Limit(point.value, False)

    def _solve(self, target: float, near: _Point) -> _Point:
        def pulled(problems: Integers, points: Floats) -> Floats:
            miss = _PULL * (self.quantity(points) - target) / self.scale
            return np.concatenate([self.surface.residuals(problems, points), miss[None]])

        starts = np.vstack([near.parameters, self.surface.other_starts])
        best = minimise(pulled, starts, self.surface.bounds).best_of(len(starts))
        value, neg_log_lik = self._measure(best.points[0])
        rise = neg_log_lik - self.lowest
        return _Point(target, value, rise, best.points[0], bool(best.converged[0]))

    def _measure(self, parameters: Floats) -> tuple[float, float]:
        point = parameters[:, None, None]
        with np.errstate(all="ignore"):
            squares = (self.surface.residuals(np.zeros(1, dtype=np.int64), point) ** 2).sum()
            return self.quantity(point).item(), self.surface.neg_log_lik(float(squares))
