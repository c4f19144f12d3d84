"""Arithmetic on importance weights."""

from collections.abc import Sequence

import numpy as np

from rorqual.kernels.arrays import Floats, Integers


def normalised(log_weights: Floats) -> Floats:
    """Weights that sum to one, or zeros if there is no weight at all."""
    largest = log_weights.max(initial=-np.inf)
    if largest == -np.inf:
        return np.zeros_like(log_weights)
    weights = np.exp(log_weights - largest)
    return np.asarray(weights / weights.sum())


def effective_size(log_weights: Floats) -> float:
    squares = float((normalised(log_weights) ** 2).sum())
    return 1 / squares if squares else 0.0


def resample(weights: Floats, count: int, rng: np.random.Generator) -> Integers:
    """Systematic resampling: the places of `count` equally weighted draws, in rising order."""
    running = np.cumsum(weights)
    points = (rng.random() + np.arange(count)) / count * running[-1]
    return np.minimum(np.searchsorted(running, points, side="right"), np.flatnonzero(weights)[-1])


def quantiles(values: Floats, weights: Floats, levels: Sequence[float]) -> Floats:
    """The least values with at least these shares of the weight at or below them."""
    order = np.argsort(values)
    running = np.cumsum(weights[order])
    places = np.searchsorted(running, np.multiply(levels, running[-1]))
    return values[order[np.minimum(places, values.size - 1)]]
