"""Prior distributions, each as the map from a uniform number to a value (its `ppf`).

Samplers work on the uniform numbers, so whole numbers and bounds need no special care. Any object
with a `ppf`, such as a frozen SciPy distribution, is a prior too. A prior that cannot exist raises
`InputError`, without saying where it came from.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isfinite, log
from typing import Protocol, runtime_checkable

import numpy as np
from scipy import special

from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats
from rorqual.kernels.normal import normal_scores

_LEAST_MASS = 1e-9


@runtime_checkable
class Prior(Protocol):
    def ppf(self, unit: Floats, /) -> Floats: ...


def support(prior: Prior | float) -> tuple[float, float]:
    """The least and greatest values possible, which may be infinite."""
    if isinstance(prior, int | float):
        return prior, prior
    if isinstance(prior, Mixture):
        lows, highs = zip(*map(support, prior.parts), strict=True)
        return min(lows), max(highs)
    if isinstance(prior, Uniform | Integers | Normal | LogNormal):
        return prior.low, prior.high
    low, high = prior.ppf(np.array([0.0, 1.0]))
    return float(low), float(high)


def _require(condition: bool, message: str) -> None:
    if not condition:
        raise InputError(message)


def _require_range(low: float, high: float) -> None:
    _require(
        low < high,
        f"the lower bound ({low:g}) is not below the upper one ({high:g}). "
        "Swap them, or write one number to fix the parameter.",
    )


def _require_mass(mass: float) -> None:
    _require(mass > _LEAST_MASS, "min and max leave none of the distribution. Widen them.")


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def __post_init__(self) -> None:
        _require(isfinite(self.high - self.low), "both bounds must be finite numbers.")
        _require_range(self.low, self.high)

    def ppf(self, unit: Floats, /) -> Floats:
        return self.low + (self.high - self.low) * unit


@dataclass(frozen=True)
class LogUniform(Uniform):
    def __post_init__(self) -> None:
        super().__post_init__()
        _require(self.low > 0, "a log-uniform prior needs a lower bound above 0.")

    def ppf(self, unit: Floats, /) -> Floats:
        return self.low * np.exp(log(self.high / self.low) * unit)


@dataclass(frozen=True)
class Integers:
    """Every whole number from `low` to `high`, both included, equally likely."""

    low: float
    high: float

    def __post_init__(self) -> None:
        whole = float(self.low).is_integer() and float(self.high).is_integer()
        _require(whole, "both bounds must be whole numbers.")
        if self.low != self.high:
            _require_range(self.low, self.high)

    def ppf(self, unit: Floats, /) -> Floats:
        return np.minimum(self.low + np.floor((self.high - self.low + 1) * unit), self.high)


def _truncated_scores(unit: Floats, low: float, high: float) -> Floats:
    if low > 0:  # probabilities are precise only in the lower tail
        return -_truncated_scores(1 - unit, -high, -low)
    below, up_to = special.ndtr(low), special.ndtr(high)
    _require_mass(up_to - below)
    return normal_scores(below + (up_to - below) * unit)


@dataclass(frozen=True)
class Normal:
    mean: float
    sd: float
    low: float = -inf
    high: float = inf

    def __post_init__(self) -> None:
        _require(isfinite(self.mean), "the mean must be a finite number.")
        _require(0 < self.sd < inf, "the standard deviation must be above 0.")
        _require_range(self.low, self.high)
        self.ppf(np.empty(0))

    def ppf(self, unit: Floats, /) -> Floats:
        low, high = ((bound - self.mean) / self.sd for bound in (self.low, self.high))
        values = self.mean + self.sd * _truncated_scores(unit, low, high)
        return np.clip(values, self.low, self.high)


@dataclass(frozen=True)
class LogNormal:
    median: float
    log_sd: float
    low: float = 0.0
    high: float = inf

    def __post_init__(self) -> None:
        _require(0 < self.median < inf, "the median must be above 0.")
        _require(0 < self.log_sd < inf, "the log standard deviation must be above 0.")
        _require(self.low >= 0, "a lognormal prior has no values below 0. Raise or remove min.")
        _require_range(self.low, self.high)
        self.ppf(np.empty(0))

    def ppf(self, unit: Floats, /) -> Floats:
        low, high = (
            log(bound / self.median) / self.log_sd if bound else -inf
            for bound in (self.low, self.high)
        )
        values = self.median * np.exp(self.log_sd * _truncated_scores(unit, low, high))
        return np.clip(values, self.low, self.high)


@dataclass(frozen=True)
class Beta:
    """Truncated at `low` and `high`, not rescaled to them."""

    a: float
    b: float
    low: float = 0.0
    high: float = 1.0

    def __post_init__(self) -> None:
        _require(0 < self.a < inf and 0 < self.b < inf, "both shapes must be above 0.")
        _require(self.low >= 0 and self.high <= 1, "a beta prior needs bounds between 0 and 1.")
        _require_range(self.low, self.high)
        self.ppf(np.empty(0))

    def ppf(self, unit: Floats, /) -> Floats:
        below, up_to = special.betainc(self.a, self.b, [self.low, self.high])
        _require_mass(up_to - below)
        values = special.betaincinv(self.a, self.b, below + (up_to - below) * unit)
        return np.asarray(np.clip(values, self.low, self.high))


@dataclass(frozen=True)
class Mixture:
    """Each part takes its own stretch of the uniform numbers, so this `ppf` need not rise."""

    weights: Sequence[float]
    parts: Sequence[Prior | float]

    def __post_init__(self) -> None:
        _require(len(self.weights) == len(self.parts) > 0, "each part of a mixture needs a weight.")
        _require(
            min(self.weights) > 0 and abs(sum(self.weights) - 1) < 1e-6,
            f"the weights must be positive and sum to 1, not {sum(self.weights):g}.",
        )

    def ppf(self, unit: Floats, /) -> Floats:
        edges = np.cumsum([0, *self.weights]) / sum(self.weights)
        stretch = np.searchsorted(edges[1:-1], unit)
        values = np.empty_like(unit)
        for number, part in enumerate(self.parts):
            chosen = stretch == number
            within = (unit[chosen] - edges[number]) / (edges[number + 1] - edges[number])
            within = np.clip(within, 1e-16, 1 - 1e-16)
            values[chosen] = part if isinstance(part, int | float) else part.ppf(within)
        return values
