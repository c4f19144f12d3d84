"""The posterior of an assessed stock's yield, from which limits and caps are set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from rorqual.kernels.arrays import Floats

Yield = Literal["q0", "replacement_yield"]
YIELD_NAMES: dict[Yield, str] = {"q0": "Q0", "replacement_yield": "replacement yield"}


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
