"""The true stocks of a run of replicates, and what befalls them besides the rule."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.trials.method.chance import Chance, Stream
from rorqual.analyses.trials.method.schedule import UNCHANGING, Schedule
from rorqual.kernels.arrays import Floats, PerDraw
from rorqual.population.age_structured import AgeStructured
from rorqual.population.calibration import calibrate
from rorqual.population.herd import Herd
from rorqual.population.logistic import Logistic
from rorqual.population.projection import Dynamics


@dataclass(frozen=True)
class Changes:
    """K and MSYR as multiples of their first values, and die-offs that strike all ages alike."""

    K: Schedule = UNCHANGING
    msyr: Schedule = UNCHANGING
    die_off_probability: float = 0.0
    die_off_mortality: float = 0.5

    @property
    def are_none(self) -> bool:
        return self.K.is_always(1) and self.msyr.is_always(1) and not self.die_off_probability


@dataclass(frozen=True)
class Removals:
    """Deaths are normal about `multiplier` times the limit, with this CV, and never negative.

    The catch reported to the rule is the deaths over `multiplier`, or before year 0 over
    `past_multiplier`.
    """

    multiplier: Schedule = UNCHANGING
    cv: float = 0.0
    past_multiplier: float = 1.0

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
    """Steps herds through the same changes and the same die-offs, whatever their catches."""

    def __init__(self, dynamics: Dynamics, changes: Changes, chance: Chance) -> None:
        self._changes, self._chance = changes, chance
        self._dynamics = {1.0: dynamics}

    def dynamics_in(self, year: int) -> Dynamics:
        factor = self._changes.msyr.at(year)
        if factor not in self._dynamics:
            self._dynamics[factor] = with_msyr_times(self._dynamics[1.0], factor)
        return self._dynamics[factor]

    def enter(self, herd: Herd) -> Herd:
        """The herd as it is under the K and MSYR of year 0."""
        return Herd(self.dynamics_in(0), herd.K, herd.state, self._changes.K.at(0))

    def step(self, herd: Herd, deaths: PerDraw, year: int) -> None:
        changes = self._changes
        herd.dynamics = self.dynamics_in(year)
        herd.step(deaths, capacity=changes.K.at(year + 1))
        if changes.die_off_probability:
            struck = self._chance.uniform(Stream.DIE_OFFS, year) < changes.die_off_probability
            herd.die_off(1 - changes.die_off_mortality * struck)
