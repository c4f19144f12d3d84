"""The true stocks of a run of replicates, and what befalls them besides the rule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rorqual.analyses.assessment.method.luck import DieOffs, Luck
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.trials.method.chance import Chance, Stream
from rorqual.analyses.trials.method.ocean import Ocean
from rorqual.analyses.trials.method.schedule import UNCHANGING, Schedule
from rorqual.kernels.arrays import Floats, PerDraw
from rorqual.population.age_structured import AgeStructured
from rorqual.population.calibration import calibrate
from rorqual.population.components import Component
from rorqual.population.herd import Conditions, Herd, Hunt, Takings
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
    `past_multiplier`. The `fixed` catches of sub-areas lie outside the rule, and are reported true.
    """

    multiplier: Schedule = UNCHANGING
    cv: float = 0.0
    past_multiplier: float = 1.0
    hunt: Hunt = field(default_factory=Hunt)
    fixed: Mapping[str, Schedule] = field(default_factory=dict)

    def deaths(self, limits: Floats, chances: Sequence[Chance], years: range) -> Floats:
        """By year, sub-area and replicate, as the limits are."""
        mean = self.multiplier.over(years)[:, None, None] * limits
        if not self.cv:
            return mean
        errors = np.array([[each.normal(Stream.REMOVALS, y) for each in chances] for y in years])
        return np.asarray(mean * np.maximum(1 + self.cv * errors, 0.0))

    def outside_the_rule(self, sub_areas: Sequence[str], years: range) -> PerDraw:
        if not self.fixed:
            return 0.0
        none = Schedule.constant(0.0)
        return np.array([self.fixed.get(name, none).over(years) for name in sub_areas]).T[..., None]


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

    def __init__(
        self, stocks: Timeline, ocean: Ocean, changes: Changes, hunt: Hunt, luck: Luck, years: int
    ) -> None:
        self._stocks, self._ocean, self._changes, self._hunt = stocks, ocean, changes, hunt
        self._dynamics = {1.0: stocks.dynamics}
        ahead = replace(stocks, die_offs=changes.die_offs).conditions(range(years), luck)
        if not changes.K.is_always(1):
            multiples = np.array([[changes.K.at(year + 1)] for year in range(years)])
            ahead = replace(ahead, capacity=multiples * stocks.capacity(range(years)))
        self._ahead = ahead

    def dynamics_in(self, year: int) -> Dynamics:
        factor = self._changes.msyr.at(year)
        if factor not in self._dynamics:
            self._dynamics[factor] = with_msyr_times(self._dynamics[1.0], factor)
        return self._dynamics[factor]

    def new_herd(self) -> Herd:
        """The animals of year 0, under that year's K and MSYR."""
        herd = self._stocks.herd()
        return Herd(self.dynamics_in(0), herd.K, herd.state, herd.capacity * self._changes.K.at(0))

    def advance(
        self, herd: Herd, wanted: Floats, first_year: int, components: Sequence[Component]
    ) -> tuple[Floats, Floats]:
        """Move on through catches by year, sub-area and replicate, and give the whales killed.

        The sizes after each year follow, by component, year, stock and replicate.
        """
        years, ocean = range(first_year, first_year + len(wanted)), self._ocean
        shape = len(components), len(years), len(ocean.stocks), wanted.shape[-1]
        apart = ocean.is_one_pool or (ocean.dispersal is None and not wanted.any())
        if apart and len(set(self._changes.msyr.over(years))) == 1:  # the engine needs no pause
            herd.dynamics = self.dynamics_in(first_year)
            takings = Takings(wanted[:, 0] if ocean.is_one_pool else 0.0, self._hunt)
            passage = herd.advance(takings, self._ahead.during(years), components)
            sizes = np.array([passage.sizes.series(each)[1:] for each in components])
            return passage.catch[:, None] if ocean.is_one_pool else wanted, sizes.reshape(shape)
        deaths, sizes = np.empty(wanted.shape), np.empty((*shape[:2], len(herd)))
        for row, year in enumerate(years):
            herd.dynamics = self.dynamics_in(year)
            deaths[row] = pass_year(herd, ocean, wanted[row], self._hunt, self._ahead.in_year(year))
            sizes[:, row] = [herd.size(each) for each in components]
        return deaths, sizes.reshape(shape)


def pass_year(
    herd: Herd, ocean: Ocean, wanted: Floats, hunt: Hunt, conditions: Conditions
) -> Floats:
    """Catches by sub-area and replicate, then natural deaths, dispersal and births.

    A sub-area's catch falls on the stocks in proportion to their whales there. Gives those killed.
    """
    if ocean.is_one_pool:
        return herd.advance(Takings(wanted, hunt), conditions).catch
    if isinstance(herd.dynamics, AgeStructured):
        reachable = herd.size(hunt.taken_from)
    else:  # the year's production comes before its catch
        reachable = np.maximum(herd.size("1+") + herd.size("replacement_yield"), 0.0)
    reachable = reachable.reshape(len(ocean.stocks), -1)
    rates = ocean.harvest_rates(wanted, reachable)
    quotas = reachable * np.einsum("jk,kr->jr", ocean.mixing, rates)
    killed = herd.advance(Takings(quotas.ravel(), hunt), conditions).catch.reshape(quotas.shape)
    if ocean.dispersal is not None:
        herd.disperse(ocean.dispersal)
    # A hunt for one sex may fall short of a stock's quota, and then does so in every sub-area.
    return rates * ocean.by_sub_area(reachable * killed / np.where(quotas > 0, quotas, np.inf))
