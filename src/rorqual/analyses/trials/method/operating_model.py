"""The true stocks of a run of replicates, and what befalls them besides the rule."""

from dataclasses import dataclass, field, replace

import numpy as np

from rorqual.analyses.assessment.method.luck import DieOffs
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.trials.method.chance import Chance, Stream
from rorqual.analyses.trials.method.schedule import UNCHANGING, Schedule
from rorqual.kernels.arrays import Floats
from rorqual.population.age_structured import AgeStructured
from rorqual.population.calibration import calibrate
from rorqual.population.herd import Herd, Hunt, Takings
from rorqual.population.logistic import Logistic
from rorqual.population.projection import Dynamics


@dataclass(frozen=True)
class Changes:
    """K and MSYR as multiples of their first values, and die-offs that strike all ages alike."""

    K: Schedule = UNCHANGING
    msyr: Schedule = UNCHANGING
    die_offs: DieOffs = field(default_factory=DieOffs)

    @property
    def are_none(self) -> bool:
        return self.K.is_always(1) and self.msyr.is_always(1) and not self.die_offs.probability


@dataclass(frozen=True)
class Removals:
    """Deaths are normal about `multiplier` times the limit, with this CV, and never negative.

    The catch reported to the rule is the deaths over `multiplier`, or before year 0 over
    `past_multiplier`.
    """

    multiplier: Schedule = UNCHANGING
    cv: float = 0.0
    past_multiplier: float = 1.0
    hunt: Hunt = field(default_factory=Hunt)

    def deaths(self, limit: Floats, chance: Chance, year: int) -> Floats:
        mean = self.multiplier.at(year) * limit
        if not self.cv:
            return mean
        return mean * np.maximum(1 + self.cv * chance.normal(Stream.REMOVALS, year), 0.0)


def with_msyr_times(dynamics: Dynamics, factor: float) -> Dynamics:
    """The same life history and MSYL at another productivity. See its `faults`."""
    if factor == 1:
        return dynamics
    if isinstance(dynamics, AgeStructured):
        return calibrate(
            dynamics.life,
            msyr=factor * dynamics.msyr,
            msyl=dynamics.msyl,
            msyr_component=dynamics.msyr_component,
            msyl_component=dynamics.msyl_component,
        )
    return Logistic.of(msyr=factor * dynamics.msyr, z=dynamics.z)


class Environment:
    """Steps herds through all that their timeline holds, and the trial's changes on top of it."""

    def __init__(self, stocks: Timeline, changes: Changes, chance: Chance, years: int) -> None:
        self._stocks, self._changes = stocks, changes
        self._dynamics = {1.0: stocks.dynamics}
        ahead = replace(stocks, die_offs=changes.die_offs).conditions(range(years), chance)
        if not changes.K.is_always(1):
            multiples = np.array([[changes.K.at(year + 1)] for year in range(years)])
            ahead = replace(ahead, capacity=multiples * stocks.capacity(range(years)))
        self._years = [ahead.in_year(year) for year in range(years)]

    def dynamics_in(self, year: int) -> Dynamics:
        factor = self._changes.msyr.at(year)
        if factor not in self._dynamics:
            self._dynamics[factor] = with_msyr_times(self._dynamics[1.0], factor)
        return self._dynamics[factor]

    def new_herd(self) -> Herd:
        """The animals of year 0, under that year's K and MSYR."""
        herd = self._stocks.herd()
        return Herd(self.dynamics_in(0), herd.K, herd.state, herd.capacity * self._changes.K.at(0))

    def step(self, herd: Herd, takings: Takings, year: int) -> Floats:
        """Move on a year, and give the whales killed."""
        herd.dynamics = self.dynamics_in(year)
        return np.asarray(herd.advance(takings, self._years[year]).catch[0])
