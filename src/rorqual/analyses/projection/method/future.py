"""One future of every draw of a stock, year by year."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rorqual.analyses.projection.method.removals import Regime
from rorqual.kernels.arrays import Floats, PerDraw
from rorqual.population.components import Component
from rorqual.population.herd import Herd
from rorqual.runtime.parallel import random_generator

_FEWEST_ANIMALS = 1.0
_CATCH_STREAM, _BYCATCH_STREAM = 1, 2


@dataclass(frozen=True, eq=False)
class Outset:
    """Equally likely stocks at the start of `first_year`.

    `capacity` is K over `herd.K` in each later year; without it, K stays as it is.
    """

    herd: Herd
    first_year: int
    msyl_component: Component
    capacity: list[PerDraw] | None = None


class Status(NamedTuple):
    """Each draw at the start of a year, and what the year before took from it."""

    abundance: Floats
    depletion: Floats
    over_msyl: Floats
    catch: Floats
    bycatch: Floats


def unfold(outset: Outset, regime: Regime, years: int, seed: int) -> Iterator[Status]:
    """The outset, then each of `years` more. One seed gives every regime the same luck."""
    herd, nothing = outset.herd.copy(), np.zeros_like(outset.herd.K)
    catch_luck = random_generator(seed, _CATCH_STREAM)
    bycatch_luck = random_generator(seed, _BYCATCH_STREAM)
    yield _status(herd, outset.msyl_component, nothing, nothing)
    for year in range(years):
        abundance, catchable = herd.size(), herd.size(regime.taken_from)
        catch = np.minimum(regime.catch.wanted(year, catchable, catch_luck), catchable)
        left = np.maximum(abundance - catch, 0)
        bycatch = np.minimum(regime.bycatch.wanted(year, abundance, bycatch_luck), left)
        from_mature = regime.taken_from == "mature"
        herd.step(
            0.0 if from_mature else catch,
            mature_catch=catch if from_mature else 0.0,
            bycatch=bycatch,
            female_share=regime.female_share,
            capacity=None if outset.capacity is None else outset.capacity[year],
        )
        # The calves of a stock that has lost every other animal do not bring it back.
        alive = np.minimum(left - bycatch, herd.size()) >= _FEWEST_ANIMALS
        if herd.size()[~alive].any():
            herd.die_off(alive.astype(np.float64))
        yield _status(herd, outset.msyl_component, catch, bycatch)


def _status(herd: Herd, msyl_component: Component, catch: Floats, bycatch: Floats) -> Status:
    def depletion(component: Component) -> Floats:
        return herd.size(component) / (herd.pristine(component) * herd.capacity)

    over_msyl = depletion(msyl_component) / herd.dynamics.msyl
    return Status(herd.size(), depletion("1+"), over_msyl, catch, bycatch)
