"""What both parts of the algorithm are given, and the constants that they share."""

from typing import NamedTuple

from rorqual.analyses.catch_limits.method.series import Series
from rorqual.kernels.arrays import Floats

FIRST_YEAR = 1930
BLOCK_YEARS = 5
Z = 2.39


class GrayWhaleRequest(NamedTuple):
    year: int
    catches: Floats  # of each year from FIRST_YEAR to the one before `year`
    surveys: Series  # positive, one a year at most, and after FIRST_YEAR
    need: float  # whales a year

    @property
    def block_need(self) -> float:
        return BLOCK_YEARS * self.need
