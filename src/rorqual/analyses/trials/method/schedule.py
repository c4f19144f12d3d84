"""Settings that change through a trial."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rorqual.kernels.arrays import Floats


@dataclass(frozen=True)
class Schedule:
    """Straight lines between values in given years, level before the first and after the last."""

    years: tuple[int, ...]
    values: tuple[float, ...]

    @classmethod
    def constant(cls, value: float) -> Self:
        return cls((0,), (value,))

    def at(self, year: int) -> float:
        if len(self.values) == 1:
            return self.values[0]
        return float(np.interp(year, self.years, self.values))

    def over(self, years: range) -> Floats:
        return np.asarray(np.interp(years, self.years, self.values))

    def is_always(self, value: float) -> bool:
        return set(self.values) == {value}


UNCHANGING = Schedule.constant(1.0)
