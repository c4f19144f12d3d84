"""Logarithmic pooling of a prior on K with one on a recent abundance, P.

Given the biology, each follows from the other, so the two priors can be put on one scale:
q_K(K)^α [q_P(P) |∂P/∂K|]^(1 - α). Punt & Butterworth (1999, footnote 7) define such pooling and say
that it runs from backwards to forwards; this form is our own. It is not Bayesian melding.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rorqual.analyses.assessment.method.densities import Density
from rorqual.analyses.assessment.method.priors import LogNormal, Normal, Prior
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.trajectories import Need
from rorqual.kernels.arrays import Floats
from rorqual.population.projection import Record

_STEP = 1e-6  # of K. P can be hundreds of times as steep as K, and curves sharply.


@dataclass(frozen=True, eq=False)
class Pool:
    share: float  # α, that of the prior on K
    K_prior: Prior
    densities: tuple[tuple[Prior, Density], ...]  # of K, and of P

    @classmethod
    def of(cls, share: float, K_prior: Prior, P_prior: Prior) -> Self | None:
        """None unless both priors have a density."""
        found = [(prior, density) for prior in (K_prior, P_prior) if (density := Density.of(prior))]
        return cls(share, K_prior, tuple(found)) if len(found) == 2 else None

    def log_ratio(self, solution: Solution, counted: Need) -> tuple[Floats, Floats]:
        """For each draw, ln of the prior on K over that which P induces on K; and P itself."""
        record = Record([(counted[0], counted[1] - solution.history.first_year)])
        forcing = solution.forcing()
        size, larger = (
            solution.stocks.project(solution.K * factor, forcing, record).table[0]
            for factor in (1, 1 + _STEP)
        )
        of_K, of_P = (
            _log_density(*pair, values)
            for pair, values in zip(self.densities, (solution.K, size), strict=True)
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            return of_K - of_P - np.log(np.abs(larger - size) / (_STEP * solution.K)), size


def _log_density(prior: Prior, density: Density, values: Floats) -> Floats:
    """A large α brings in the far tails of P, which the table of a density does not reach."""
    if not isinstance(prior, Normal | LogNormal):
        return density.log_at(values)

    def shape(x: Floats) -> Floats:
        if isinstance(prior, Normal):
            return -0.5 * ((x - prior.mean) / prior.sd) ** 2
        return np.asarray(-0.5 * (np.log(x / prior.median) / prior.log_sd) ** 2 - np.log(x))

    middle = prior.ppf(np.array([0.5]))
    with np.errstate(divide="ignore", invalid="ignore"):
        found = shape(values) - shape(middle) + density.log_at(middle)
    return np.where((values > max(prior.low, 0)) & (values <= prior.high), found, -np.inf)
