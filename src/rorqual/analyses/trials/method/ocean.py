"""Where the stocks of a species are, and what is on record there.

A lone stock is the simplest ocean: one unnamed stock, all of it in one unnamed sub-area. Arrays
end with an axis of stocks or of sub-areas, and then one of replicates.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from rorqual.analyses.catch_limits.method.series import Series
from rorqual.kernels.arrays import Floats


@dataclass(frozen=True, eq=False)
class Ocean:
    stocks: tuple[str, ...]
    sub_areas: tuple[str, ...]
    mixing: Floats  # the share of each stock (row) in each sub-area, the same at all ages
    past_deaths: Floats  # by sub-area (row) and year, up to year -1
    past_surveys: Mapping[str, Series] = field(default_factory=dict)  # real ones, by sub-area
    dispersal: Floats | None = None  # the share of each stock (row) that is in each a year later
    first_year: int | None = None  # the calendar year of year 0

    @classmethod
    def lone(cls, past_deaths: Floats) -> Self:
        return cls(("",), ("",), np.ones((1, 1)), past_deaths[None])

    @property
    def is_lone(self) -> bool:
        return self.stocks == ("",)

    @property
    def is_one_pool(self) -> bool:
        """Whether a catch falls on a known stock, whatever the sizes are."""
        return self.mixing.size == 1

    def by_sub_area(self, sizes: Floats) -> Floats:
        return np.asarray(np.einsum("jk,...jr->...kr", self.mixing, sizes))

    def harvest_rates(self, wanted: Floats, reachable: Floats) -> Floats:
        """The share of the whales in each sub-area that its catch takes: at most all of them."""
        present = self.by_sub_area(reachable)
        return np.asarray(np.minimum(wanted, present) / np.where(present > 0, present, np.inf))


def dispersal_matrix(K: Floats, pairs: Sequence[tuple[int, int, float]]) -> Floats:
    """For pairs of stocks and their mean rates. As many move each way when all are at K."""
    moves = np.zeros((K.size, K.size))
    for first, second, rate in pairs:
        moving = rate * (K[first] + K[second]) / 2
        moves[first, second], moves[second, first] = moving / K[first], moving / K[second]
    return np.asarray(moves + np.diag(1 - moves.sum(axis=1)))
