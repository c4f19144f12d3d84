"""A regression that predicts each draw's root, so that hitting needs fewer projections."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rorqual.analyses.assessment.method.hitting import ROUGH, Hitting
from rorqual.kernels.arrays import Floats, pack
from rorqual.kernels.polynomial import PolynomialPair
from rorqual.population.age_structured import AgeStructured

_DRAWS_PER_TERM, _MOST_TERMS = 4, 240
USEFUL_DRAWS = 5 * _MOST_TERMS  # more add little to a fit
_STEP = 1e-5  # far above the error of a root


@dataclass(frozen=True, eq=False)
class FirstGuess:
    """The root and the log slope of the miss are polynomials in the features."""

    chosen: list[int]
    polynomials: PolynomialPair

    @classmethod
    def fit(cls, hitting: Hitting, earlier: Self | None = None) -> Self | None:
        """The `earlier` one if the draws with a root are too few to learn from."""
        roots = hitting.root(None if earlier is None else earlier(hitting), ROUGH)
        draws = np.flatnonzero(~np.isnan(roots))
        slopes = hitting.miss(draws, roots[draws] + _STEP) / _STEP
        draws, slopes = draws[slopes > 0], slopes[slopes > 0]
        if not draws.size:
            return earlier
        every = pack(*_features(hitting))[:, draws]
        distinct = {row.tobytes(): number for number, row in enumerate(every) if np.ptp(row)}
        chosen, terms = sorted(distinct.values()), draws.size // _DRAWS_PER_TERM
        if terms <= len(chosen):
            return earlier
        # An error in the root matters as the slope does, but the steepest must not rule the fit.
        weights = np.minimum(slopes, np.quantile(slopes, 2 / 3))
        values = pack(roots[draws], np.log(slopes))
        return cls(
            chosen, PolynomialPair.fit(every[chosen], values, weights, min(terms, _MOST_TERMS))
        )

    def __call__(self, hitting: Hitting) -> tuple[Floats, Floats]:
        """The likely root, and the slope of the miss there."""
        every = _features(hitting)
        chosen = pack(*(every[number] for number in self.chosen), draws=len(hitting.stocks))
        root, log_slope = self.polynomials(chosen)
        return root, np.exp(np.clip(log_slope, -20, 20))

    @staticmethod
    def load_kernels() -> None:
        PolynomialPair.fit(np.ones((1, 1)), np.ones((2, 1)), np.ones(1), 2)(np.ones((1, 1)))


def _features(hitting: Hitting) -> list[Floats]:
    """The most telling come first."""
    stocks, forcing = hitting.stocks, hitting.forcing
    features = [np.log(hitting.abundance), np.log(stocks.msyr + 1e-3), stocks.msyl]
    features += [np.log(given) for given in (hitting.K, hitting.start) if given is not None]
    for weights in (forcing.catch_weights, forcing.capacity_weights, forcing.event_survival):
        features += [] if weights is None else list(weights)
    if isinstance(stocks, AgeStructured):
        features += [np.log(stocks.resilience), np.log(stocks.max_pregnancy)]
        features += [*stocks.life.table, np.log(stocks.z)]
    return features
