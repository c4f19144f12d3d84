"""A subsistence strike limit: the need, if a cautious quantile of the stock's yield allows it."""

from typing import NamedTuple

import numpy as np

from rorqual.analyses.assessment.method.posterior_yield import PosteriorYield, Yield

DEFAULT_QUANTILE = 0.05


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


def strike_limit(posterior: PosteriorYield, quantile: float, need: float = np.inf) -> StrikeLimit:
    # One standard error of the probability below the quantile, carried to the scale of the yield.
    spread = np.sqrt(quantile * (1 - quantile) / posterior.effective_draws(quantile))
    low, high = np.quantile(posterior.draws, np.clip([quantile - spread, quantile + spread], 0, 1))
    found = posterior.quantile(quantile)
    return StrikeLimit(float(np.clip(found, 0, need)), found, float(high - low) / 2)
