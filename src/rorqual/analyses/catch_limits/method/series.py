"""One area's abundance estimates. Any axes before the last are replicates of a trial."""

from typing import NamedTuple, Self

import numpy as np

from rorqual.kernels.arrays import Flags, Floats, Integers

_YEARLY_DISCOUNT = 0.9


class Series(NamedTuple):
    """In order of year. Each CV is taken as the standard deviation of the log estimate."""

    years: Integers
    estimates: Floats
    cvs: Floats  # of no meaning where the estimate is zero
    multipliers: Floats  # what one sighting would have given; read only where the estimate is zero

    @classmethod
    def none(cls) -> Self:
        return cls(np.zeros(0, np.int64), *np.zeros((3, 0)))

    def kept(self, which: slice | Flags) -> "Series":
        return Series(self.years[which], *(values[..., which] for values in self[1:]))

    def before(self, year: int) -> "Series":
        return self.kept(slice(int(np.searchsorted(self.years, year))))

    @property
    def information(self) -> Floats:
        """1 / CV², and none for an estimate of zero."""
        return np.where(self.estimates > 0, self.cvs, np.inf) ** -2.0

    @property
    def logs(self) -> Floats:
        return np.log(np.where(self.estimates > 0, self.estimates, 1.0))

    def discounted_mean(self) -> tuple[Floats, Floats]:
        """The geometric mean of the positive estimates, weighted by 0.9^age / CV², and its CV.

        The year from which ages count cancels. Both are zero if no estimate is positive.
        """
        discount = _YEARLY_DISCOUNT ** (self.years[-1:] - self.years)
        weights = discount * self.information
        total = weights.sum(axis=-1)
        divisor = np.where(total > 0, total, np.inf)
        mean = np.exp((weights * self.logs).sum(axis=-1) / divisor) * (total > 0)
        return mean, np.sqrt((discount * weights).sum(axis=-1)) / divisor
