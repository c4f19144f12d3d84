"""The stocks that a trial starts from, and the past that brought them there."""

from dataclasses import dataclass
from typing import Self

import numpy as np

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

    `past_sizes` (years, draws) counts the animals aged 1+, and `past_catches` (years) is what was
    reported. Both end with year -1.
    """

    dynamics: Dynamics
    K: Floats
    state: Floats
    past_sizes: Floats
    past_catches: Floats

    def drawn(self, chance: Chance) -> Self:
        """One of the stocks for each replicate."""
        draws = (chance.uniform(Stream.POSTERIOR_DRAW) * len(self.dynamics)).astype(np.int64)
        return type(self)(
            self.dynamics.take(draws),
            self.K[draws],
            self.state.take(draws, axis=1),
            self.past_sizes.take(draws, axis=1),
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
    killed_per_reported: float = 1.0,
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
    return Stocks(dynamics, np.array([K]), state, sizes, pattern * catch / killed_per_reported)
