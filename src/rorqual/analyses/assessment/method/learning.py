"""What the data taught: each posterior against its feasible prior."""

from math import nan
from typing import NamedTuple, Self

from rorqual.analyses.assessment.method.posterior import Posterior
from rorqual.kernels.arrays import Floats

_LITTLE_CONTRACTION = 0.25
_LITTLE_SHIFT = 0.3  # in standard deviations of the prior


class Learning(NamedTuple):
    """PPMR is the ratio of the means and PPVR that of the squared CVs, as in JABBA.

    `contraction` is the share of the prior's variance that the data removed, and `shift` the move
    of the mean in the prior's standard deviations. Both serve where a mean is near zero.
    """

    ppmr: float
    ppvr: float
    contraction: float
    shift: float

    @classmethod
    def of(cls, prior: tuple[float, float], posterior: tuple[float, float]) -> Self:
        """From two pairs of a mean and a standard deviation."""
        (before, spread_before), (after, spread_after) = prior, posterior
        ppmr = after / before if before else nan
        variance_ratio = (spread_after / spread_before) ** 2
        ppvr = variance_ratio / ppmr**2 if ppmr else nan
        return cls(ppmr, ppvr, 1 - variance_ratio, (after - before) / spread_before)

    @property
    def is_slight(self) -> bool:
        return abs(self.contraction) < _LITTLE_CONTRACTION and abs(self.shift) < _LITTLE_SHIFT


def learning(posterior: Posterior) -> dict[str, Learning]:
    """For K, today's share of it, and each parameter that has a prior."""
    sample = posterior.sample
    before, after = sample.weights("prior"), sample.weights()
    found = {}
    for name in dict.fromkeys(["K", "depletion", *posterior.model.priors]):
        values = sample.values(name)
        prior = moments(values, before)
        if prior[1] > 1e-9 * abs(prior[0]):
            found[name] = Learning.of(prior, moments(values, after))
    return found


def moments(values: Floats, weights: Floats) -> tuple[float, float]:
    """The mean and the standard deviation, for weights that sum to one."""
    mean = float((weights * values).sum())
    return mean, float((weights * (values - mean) ** 2).sum()) ** 0.5
