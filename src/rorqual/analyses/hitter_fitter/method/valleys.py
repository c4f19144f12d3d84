"""Points along the floor of every valley of a likelihood, from which profiles can start.

A profile traced from the maximum stays in its valley. Another may lie far off, often against a
bound such as a growth rate of zero, and need hold no optimum of its own.
"""

import numpy as np

from rorqual.analyses.hitter_fitter.method.maximum import Maximum
from rorqual.analyses.hitter_fitter.method.simplex import minimise
from rorqual.kernels.arrays import Floats, Integers
from rorqual.runtime.parallel import random_generator

# Closer together near the bounds, where a stock's behaviour changes fastest.
_STATIONS = np.sin(np.linspace(0, np.pi / 2, 11)) ** 2
_TRIED_AT_A_STATION = 96
_POINTS_ON_A_LINE = 513
_TOLERANCE, _STEPS = 0.01, 40
_STREAM = 12


def valley_floors(fit: Maximum, within: float) -> Floats:
    """The best points with each parameter held in turn across its range, `within` a rise."""
    dimensions = fit.point.shape[1]
    found = np.linspace(0, 1, _POINTS_ON_A_LINE)[:, None] if dimensions == 1 else _searched(fit)
    points = np.concatenate([fit.starts.points, found])
    return points[_value(fit, points) < fit.neg_log_lik + within]


def _value(fit: Maximum, points: Floats) -> Floats:
    return fit.surface(np.zeros(len(points), dtype=np.int64), points)


def _searched(fit: Maximum) -> Floats:
    """At each station, from the maximum and from the best of many random points."""
    dimensions = fit.point.shape[1]
    is_held = np.repeat(np.eye(dimensions, dtype=np.bool_), _STATIONS.size, axis=0)
    stations = np.tile(_STATIONS, dimensions)[:, None]
    tried = random_generator(0, _STREAM).random((len(stations), _TRIED_AT_A_STATION, dimensions))
    tried = np.where(is_held[:, None], stations[:, None], tried)
    values = _value(fit, tried.reshape(-1, dimensions)).reshape(len(stations), -1)
    starts = np.concatenate(
        [
            tried[np.arange(len(stations)), values.argmin(axis=1)],
            np.where(is_held, stations, fit.point),
        ]
    )
    is_free = ~np.tile(is_held, (2, 1))

    def whole(searches: Integers, free: Floats) -> Floats:
        points = starts[searches]
        points[is_free[searches]] = free.ravel()
        return points

    ends = minimise(
        lambda searches, free: _value(fit, whole(searches, free)),
        starts[is_free].reshape(len(starts), -1),
        _TOLERANCE,
        _STEPS,
    )
    return whole(np.arange(len(starts)), ends.points)
