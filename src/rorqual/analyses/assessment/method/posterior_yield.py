"""The posterior of an assessed stock's yield, from which limits and caps are set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from rorqual.kernels.arrays import Floats

Yield = Literal["q0", "replacement_yield"]
YIELD_NAMES: dict[Yield, str] = {"q0": "Q0", "replacement_yield": "replacement yield"}


class Averaged(NamedTuple):
    """One scenario of an average. `weight_error` is the relative error of its weight."""

    weight: float
    weight_error: float
    ess: float
    draws: Floats


@dataclass(frozen=True, eq=False)
class PosteriorYield:
    """One yield of an assessed stock, in whales a year."""

    draws: Floats  # equally weighted
    ess: float = np.inf  # of the weighted sample that they were drawn from
    reported: Mapping[float, float] = field(default_factory=dict)  # that sample's own quantiles
    year: int | None = None
    assessment: str = ""  # its name
    warnings: Sequence[str] = ()
    averaged: Sequence[Averaged] = ()

    def quantile(self, probability: float) -> float:
        """The assessment's own figure if it has one, so that the two reports agree."""
        if probability in self.reported:
            return self.reported[probability]
        return float(np.quantile(self.draws, probability))

    def effective_draws(self, probability: float) -> float:
        """Those behind a quantile. The sampler's error and the resampling's add up."""
        if self.averaged:
            pooled = self._pooled_draws(probability)
            return (
                pooled if probability in self.reported else 1 / (1 / pooled + 1 / self.draws.size)
            )
        if probability in self.reported and np.isfinite(self.ess):
            return self.ess
        return 1 / (1 / self.ess + 1 / self.draws.size)

    def _pooled_draws(self, probability: float) -> float:
        """From the variance of the share below the quantile: each scenario's, and its weight's."""
        weights, errors, ess = np.array([each[:3] for each in self.averaged]).T
        counts = 1 / (1 / ess + 1 / np.array([each.draws.size for each in self.averaged]))
        below = np.array([np.mean(e.draws <= self.quantile(probability)) for e in self.averaged])
        share = weights @ below
        variance = weights**2 @ (below * (1 - below) / counts + ((below - share) * errors) ** 2)
        found = share * (1 - share) / variance if variance else 1 / (weights**2 @ (1 / counts))
        return float(min(found, counts.sum()))
