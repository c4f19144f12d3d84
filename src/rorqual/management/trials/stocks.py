"""The stocks that a trial starts from, and the past that brought them there."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rorqual.assessment.solution import Solution
from rorqual.management.trials.chance import Chance, Stream
from rorqual.population.age_structured import AgeStructured
from rorqual.population.arrays import Floats, Integers
from rorqual.population.components import Component
from rorqual.population.herd import Herd
from rorqual.population.projection import Dynamics, Forcing, Record, catch_series
from rorqual.population.roots import find_roots


def counted_component(dynamics: Dynamics) -> Component:
    """The animals whose number is the depletion: the mature, in a model that knows them."""
    return "mature" if isinstance(dynamics, AgeStructured) else "1+"


def msyl_component(dynamics: Dynamics) -> Component:
    return dynamics.msyl_component if isinstance(dynamics, AgeStructured) else "1+"


@dataclass(frozen=True, eq=False)
class Stocks:
    """Equally likely stocks at the start of year 0, one a column; fixed parameters make just one.

    `past_sizes` (years, draws) counts the animals aged 1+, and `past_catches` (years) the whales
    taken. Both end with year -1. `calendar_year` is year 0, for stocks from an assessment.
    """

    dynamics: Dynamics
    K: Floats
    state: Floats
    past_sizes: Floats
    past_catches: Floats
    calendar_year: int | None = None

    def drawn(self, chance: Chance) -> Self:
        """One of the stocks for each replicate."""
        draws = (chance.uniform(Stream.POSTERIOR_DRAW) * len(self.dynamics)).astype(np.int64)
        return type(self)(
            self.dynamics.take(draws),
            self.K[draws],
            self.state.take(draws, axis=1),
            self.past_sizes.take(draws, axis=1),
            self.past_catches,
            self.calendar_year,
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
    """A stock brought from K to `depletion` by a level catch and then a pause; None if none does."""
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


def assessed_stocks(solution: Solution, year: int) -> Stocks:
    """Equally weighted posterior draws, at the start of the assessment's `year`.

    The rule is told of the whales landed, and of the middle of any range given for them.
    """
    solution, trajectories = solution.every_year(["1+"])
    history, herd = solution.history, solution.herd(year)
    past = range(min(history.first_year, year - 1), year)
    sizes = trajectories.sizes("1+", (max(each, history.first_year) for each in past))
    landed = np.zeros(len(past))
    for series in history.catches:
        middle = series.landed if series.high is None else (series.landed + series.high) / 2
        inside = (series.years >= history.first_year) & (series.years < year)
        np.add.at(landed, series.years[inside] - past.start, middle[inside].sum(axis=(1, 2)))
    return Stocks(herd.dynamics, herd.K * herd.capacity, herd.state, sizes, landed, year)
