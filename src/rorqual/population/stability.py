"""Whether a stock that is left alone comes to rest at K."""

import numpy as np

from rorqual.kernels.arrays import Flags
from rorqual.population.logistic import Logistic
from rorqual.population.projection import Dynamics, Forcing, Record

_NUDGE = 0.002  # of K
_YEARS, _WATCHED = 600, 100


def never_settles(stocks: Dynamics) -> Flags:
    """Density dependence so strong, or so late, that the smallest swing about K grows."""
    if isinstance(stocks, Logistic):
        return stocks.growth_rate * stocks.z >= 2
    watched = range(_YEARS - _WATCHED, _YEARS)
    no_catch, record = Forcing(np.zeros((0, _YEARS, 2, 2))), Record(("1+", t) for t in watched)
    sizes = stocks.project(1.0, no_catch, record, start=1 - _NUDGE).series("1+", watched)
    return np.asarray(~(np.ptp(sizes, axis=0) < 5 * _NUDGE))
