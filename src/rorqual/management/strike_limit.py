"""A subsistence strike limit: the need, if a cautious quantile of the stock's yield allows it."""

from typing import Literal, NamedTuple

import numpy as np

from rorqual.population.arrays import Floats

Yield = Literal["q0", "replacement_yield"]
DEFAULT_QUANTILE = 0.05


class PosteriorYield(NamedTuple):
    """One yield of an assessed stock, in whales a year."""

    draws: Floats  # equally weighted
    ess: float  # of the sample that they were drawn from
    year: int | None
    assessment: str  # its name
    warnings: list[str]


class StrikeRequest(NamedTuple):
    """What one stock's strike limit is computed from."""

    posterior: PosteriorYield
    quantity: Yield
    quantile: float
    need: float  # whales a year; infinite if none is stated


class StrikeLimit(NamedTuple):
    limit: float
    yield_quantile: float  # below zero if the stock may be falling even without a catch
    mcse: float  # of that quantile


def strike_limit(
    yields: Floats, quantile: float, need: float = np.inf, ess: float = np.inf
) -> StrikeLimit:
    """`yields` are equally weighted draws, resampled from `ess` effective ones."""
    # The sampler's error and the resampling's add up. One standard error of the probability below
    # the quantile is carried to the scale of the yield.
    spread = np.sqrt(quantile * (1 - quantile) * (1 / yields.size + 1 / ess))
    low, middle, high = np.quantile(yields, np.clip(quantile + spread * np.arange(-1, 2), 0, 1))
    return StrikeLimit(float(np.clip(middle, 0, need)), float(middle), float(high - low) / 2)
