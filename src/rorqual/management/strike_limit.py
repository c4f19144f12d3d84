"""A subsistence strike limit: the need, if a cautious quantile of the stock's yield allows it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from rorqual.population.arrays import Floats

Yield = Literal["q0", "replacement_yield"]
YIELD_NAMES: dict[Yield, str] = {"q0": "Q0", "replacement_yield": "replacement yield"}
DEFAULT_QUANTILE = 0.05


@dataclass(frozen=True, eq=False)
class PosteriorYield:
    """One yield of an assessed stock, in whales a year."""

    draws: Floats  # equally weighted
    ess: float = np.inf  # of the weighted sample that they were drawn from
    reported: Mapping[float, float] = field(default_factory=dict)  # that sample's own quantiles
    year: int | None = None
    assessment: str = ""  # its name
    warnings: Sequence[str] = ()

    def quantile(self, probability: float) -> float:
        """The assessment's own figure if it has one, so that the two reports agree."""
        if probability in self.reported:
            return self.reported[probability]
        return float(np.quantile(self.draws, probability))

    def effective_draws(self, probability: float) -> float:
        """Those behind a quantile. The sampler's error and the resampling's add up."""
        if probability in self.reported and np.isfinite(self.ess):
            return self.ess
        return 1 / (1 / self.ess + 1 / self.draws.size)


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
