"""A regression that predicts each draw's root, so that hitting needs fewer projections."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rorqual.assessment.solution import Solution
from rorqual.population.arrays import Floats, pack

_DRAWS_PER_COEFFICIENT = 4


@dataclass(frozen=True, eq=False)
class FirstGuess:
    """Quadratic in the abundance, MSYR and z, which matter most, and linear in the rest."""

    target: str
    others: tuple[str, ...]
    centres: Floats
    coefficients: Floats

    @classmethod
    def fit(cls, solved: Solution, target: str) -> Self | None:
        """None if the draws are too few to learn from."""
        others = tuple(
            name for name, value in solved.values.items() if np.ndim(value) and name != target
        )
        raw = _features(solved, target, others)
        if len(solved) < _DRAWS_PER_COEFFICIENT * (4 * len(raw)):
            return None
        centres = raw.mean(axis=1, keepdims=True)
        design = _expand(raw - centres)
        root = np.log(solved.start if "K" in solved.values else solved.K)
        products = np.einsum("id,jd->ij", design, design)
        products += np.diag(1e-8 * np.diag(products) + 1e-12)  # features may be constant or alike
        return cls(
            target, others, centres, np.linalg.solve(products, np.einsum("id,d->i", design, root))
        )

    def __call__(self, solution: Solution) -> tuple[Floats, Floats]:
        """The likely root, and the slope of the miss there."""
        features = _features(solution, self.target, self.others) - self.centres
        root = np.einsum("i,id->d", self.coefficients, _expand(features))
        features[0] += 0.01
        rise = np.einsum("i,id->d", self.coefficients, _expand(features)) - root
        return root, 0.01 / np.clip(rise, 1e-5, 0.02)


def _features(solution: Solution, target: str, others: tuple[str, ...]) -> Floats:
    stocks, values = solution.stocks, solution.values
    rest = (np.log(values[name]) if name == "K" else values[name] for name in others)
    return pack(
        np.log(values[target]), np.sqrt(stocks.msyr), np.log(stocks.z), *rest, draws=len(solution)
    )


def _expand(features: Floats) -> Floats:
    crossed = [features[first] * features[first:] for first in range(3)]
    return np.concatenate([np.ones_like(features[:1]), features, *crossed])
