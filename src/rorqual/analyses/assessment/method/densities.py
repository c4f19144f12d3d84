"""The density of a prior, which is otherwise known only by its `ppf`."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from rorqual.analyses.assessment.method.priors import Integers, Mixture, Prior
from rorqual.kernels.arrays import Floats

_SCORES = np.linspace(-7, 7, 8001)


@dataclass(frozen=True, eq=False)
class Density:
    """Each part has a weight, values at fine steps of its probability, and the density between."""

    parts: list[tuple[float, Floats, Floats]]

    @classmethod
    def of(cls, prior: Prior | float) -> Self | None:
        """None for a prior that gives some single value a chance of its own."""
        if isinstance(prior, int | float | Integers):
            return None
        if isinstance(prior, Mixture):
            parts = []
            for weight, part in zip(prior.weights, prior.parts, strict=True):
                if (density := cls.of(part)) is None:
                    return None
                parts += [(weight * share, *rest) for share, *rest in density.parts]
            return cls(parts)  # type: ignore[arg-type]
        levels = special.ndtr(_SCORES)
        values, first = np.unique(prior.ppf(levels), return_index=True)
        chances = np.diff(levels[first])
        if values.size < 2 or chances.max() > 2 * np.diff(levels).max() or chances.min() <= 0:
            return None
        return cls([(1.0, values, np.concatenate([[0], chances / np.diff(values), [0]]))])

    def log_at(self, values: Floats) -> Floats:
        """-inf outside the prior."""
        total = sum(
            weight * heights[np.searchsorted(edges, values)]
            for weight, edges, heights in self.parts
        )
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(total))
