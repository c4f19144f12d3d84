"""The stocks that a trial starts from, and the past that brought them there."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.trials.method.chance import Chance, Stream
from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.roots import find_roots
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import Component
from rorqual.population.herd import Herd
from rorqual.population.projection import Dynamics, Forcing, Record, catch_series
from rorqual.size_limits import LAST_YEAR


def counted_component(dynamics: Dynamics) -> Component:
    """The animals whose number is the depletion: the mature, in a model that knows them."""
    return "mature" if isinstance(dynamics, AgeStructured) else "1+"


def msyl_component(dynamics: Dynamics) -> Component:
    return dynamics.msyl_component if isinstance(dynamics, AgeStructured) else "1+"


def catchable(herd: Herd) -> Floats:
    """The most that can be killed this year.

    The logistic model adds the year's production before the catch, so a cap at the year's first
    size would leave that production alive, and no stock could ever die out.
    """
    if isinstance(herd.dynamics, AgeStructured):
        return herd.size("recruited")
    return np.maximum(herd.size("1+") + herd.size("replacement_yield"), 0.0)


@dataclass(frozen=True, eq=False)
class Stocks:
    """Stocks at the start of year 0, one a column; fixed parameters make just one.

    `past_sizes` (years, stocks) counts the animals aged 1+, and `past_catches` (years) the whales
    taken. Both end with year -1.
    """

    dynamics: Dynamics
    K: Floats
    state: Floats
    past_sizes: Floats
    past_catches: Floats

    def drawn(self, chance: Chance) -> Self:
        """A copy of the one stock for each replicate."""
        copies = np.zeros(len(chance.replicates), np.int64)
        return type(self)(
            self.dynamics.take(copies),
            self.K[copies],
            self.state.take(copies, axis=1),
            self.past_sizes.take(copies, axis=1),
            self.past_catches,
        )

    def herd(self) -> Herd:
        return Herd(self.dynamics, self.K, self.state.copy())

    def size_in(self, year: int) -> Floats:
        """The size in a year before 0. Before its history a stock was as it is at the start."""
        return np.asarray(self.past_sizes[max(year, -len(self.past_sizes))])


def stable_stock(dynamics: Dynamics, K: float, depletion: float) -> Stocks | None:
    """A stock with no catch record, in a stable age structure; None if none is so depleted."""
    start = dynamics.density_at(depletion, counted_component(dynamics))
    if np.isnan(start).any():
        return None
    herd = Herd.stable(dynamics, K, start)
    return Stocks(dynamics, herd.K, herd.state, herd.size("1+")[None], np.zeros(1))


def hunted_stock(
    dynamics: Dynamics,
    K: float,
    depletion: float,
    catch_years: int,
    protected_years: int = 0,
) -> Stocks | None:
    """A stock brought from K to `depletion` by a level catch, then a pause; None if none does."""
    pattern = np.repeat([1.0, 0.0], [catch_years, protected_years])
    counted, years = counted_component(dynamics), pattern.size
    record = Record([*(("1+", year) for year in range(years)), (counted, years)])

    def forcing(catch: Floats) -> Forcing:
        return Forcing(catch_series(pattern)[None], catch[None])

    def miss(_draws: Integers, catch_over_K: Floats) -> Floats:
        path = dynamics.project(K, forcing(K * catch_over_K), record)
        reached = path.at(counted, years) / (K * path.share_of_K(counted))
        return np.where(path.died_out, np.inf, depletion - reached)

    catch = K * find_roots(miss, np.zeros(1), 0.0, 1.0, slope=catch_years, tolerance=1e-12)
    if np.isnan(catch).any():
        return None
    state = dynamics.new_state()
    sizes = dynamics.project(K, forcing(catch), record, state=state).series("1+", range(years))
    return Stocks(dynamics, np.array([K]), state, sizes, pattern * catch)


@dataclass(frozen=True, eq=False)
class Posterior:
    """Equally weighted draws of an assessment, whose `calendar_year` is year 0 of the trial."""

    solution: Solution
    calendar_year: int

    @property
    def dynamics(self) -> Dynamics:
        return self.solution.stocks

    @property
    def past_catches(self) -> Floats:
        return self._landed(self._past)

    @property
    def later_catch(self) -> float:
        """The recorded catch from year 0 on, which the rule's catches replace."""
        return float(self._landed(range(self.calendar_year, LAST_YEAR + 1)).sum())

    def drawn(self, chance: Chance) -> Stocks:
        """A draw for each replicate, projected anew: the ages that a state pools depend on them."""
        draws = (chance.uniform(Stream.POSTERIOR_DRAW) * len(self.solution)).astype(np.int64)
        solution, trajectories = self.solution.take(draws).every_year(["1+"])
        first_year, herd = solution.history.first_year, solution.herd(self.calendar_year)
        sizes = trajectories.sizes("1+", (max(year, first_year) for year in self._past))
        return Stocks(herd.dynamics, herd.K * herd.capacity, herd.state, sizes, self.past_catches)

    def herd(self) -> Herd:
        herd = self.solution.herd(self.calendar_year)
        return Herd(herd.dynamics, herd.K * herd.capacity, herd.state)

    def _landed(self, years: range) -> Floats:
        """The whales landed, or the middle of any range given for them."""
        history, landed = self.solution.history, np.zeros(len(years))
        for series in history.catches:
            middle = series.landed if series.high is None else (series.landed + series.high) / 2
            first = max(history.first_year, years.start)
            inside = (series.years >= first) & (series.years < years.stop)
            np.add.at(landed, series.years[inside] - years.start, middle[inside].sum(axis=(1, 2)))
        return landed

    @property
    def _past(self) -> range:
        year = self.calendar_year
        return range(min(self.solution.history.first_year, year - 1), year)
