"""The stocks that a trial starts from, and the past that brought them there."""

from dataclasses import replace

import numpy as np

from rorqual.analyses.assessment.method.history import CatchSeries, History
from rorqual.analyses.assessment.method.timeline import Timeline
from rorqual.analyses.trials.method.chance import Chances, Stream
from rorqual.analyses.trials.method.ocean import Ocean
from rorqual.analyses.trials.method.operating_model import pass_year
from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.roots import find_roots
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import Component
from rorqual.population.herd import Conditions, Herd, Hunt
from rorqual.population.projection import Dynamics, Forcing, Record, catch_series


def counted_component(dynamics: Dynamics) -> Component:
    """The animals whose number is the depletion: the mature, in a model that knows them."""
    return "mature" if isinstance(dynamics, AgeStructured) else "1+"


def drawn(stocks: Timeline, luck: Chances) -> Timeline:
    """For each stock and then each replicate, one of that stock's equally likely draws."""
    draws = len(stocks) // len(luck.each)
    first = np.repeat(np.arange(0, len(stocks), draws), len(luck.each[0].replicates))
    return stocks.take(first + (luck.uniform(Stream.POSTERIOR_DRAW) * draws).astype(np.int64))


def mixed_stocks(dynamics: Dynamics, K: Floats, ocean: Ocean) -> tuple[Timeline, Floats]:
    """Stocks of one biology, brought from K through an ocean's past; and the whales killed."""
    herd = Herd.stable(dynamics.take(np.zeros(K.size, np.int64)), K)
    sizes, deaths = [], []
    for wanted in ocean.past_deaths.T:
        sizes.append(herd.size("1+"))
        deaths.append(pass_year(herd, ocean, wanted[:, None], Hunt(), Conditions())[:, 0])
    return replace(Timeline.without_past(herd.copy()), past_sizes=np.array(sizes)), np.array(
        deaths
    ).T


def stable_stock(dynamics: Dynamics, K: float, depletion: float) -> Timeline | None:
    """A stock with no catch record, in a stable age structure; None if none is so depleted."""
    start = dynamics.density_at(depletion, counted_component(dynamics))
    if np.isnan(start).any():
        return None
    return Timeline.without_past(Herd.stable(dynamics, K, start))


def hunted_stock(
    dynamics: Dynamics,
    K: float,
    depletion: float,
    catch_years: int,
    protected_years: int = 0,
) -> Timeline | None:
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
    record_of_catches = CatchSeries(np.arange(-years, 0), catch_series(pattern * catch))
    history = History(-years, 0, 0, [record_of_catches])
    return Timeline(Herd(dynamics, K, state), 0, history, sizes)
