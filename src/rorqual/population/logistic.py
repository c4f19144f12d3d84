"""The generalised logistic (Pella-Tomlinson) model, for a batch of draws.

    N(t + 1) = N(t) + r N(t) [1 - (N(t) / K)^z] - C(t)

It has no ages or sexes: "1+", "0+" and "recruited" all mean N, and the other counts are NaN.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack, spread
from rorqual.kernels.jit import kernel, variable
from rorqual.kernels.lane_maths import at_least, at_most, power, read_block, work_array, write_row
from rorqual.kernels.lanes import LANES, load, splat, store, where
from rorqual.kernels.roots import find_roots
from rorqual.population import components as part
from rorqual.population.components import OUTPUT_COUNT, Harvest, Output
from rorqual.population.faults import Fault
from rorqual.population.guide import is_steered, place_of, steered_growth
from rorqual.population.projection import (
    DIED_OUT,
    LOWEST,
    LOWEST_DEPLETION,
    LOWEST_LANDING,
    RECRUITED_AT_K,
    TOTALS,
    Forcing,
    Projection,
    Record,
    Terms,
    capacity_in,
    catch_in,
    write_totals,
    write_year,
)
from rorqual.population.upsets import (
    DEVIATION,
    FACTOR,
    SURVIVING,
    has_any,
    in_year,
    read_upsets,
    room_for,
    sds_in,
)


def z_for_msyl(msyl: Floats) -> Floats:
    """The z > 0 with (1 + z) MSYL^z = 1; NaN unless MSYL lies between 1/e and 1."""

    def miss(draws: Integers, log_z: Floats) -> Floats:
        z = np.exp(log_z)
        return np.asarray(-np.log1p(z) / z - wanted[draws])

    with np.errstate(divide="ignore", invalid="ignore"):
        wanted = np.log(msyl)
    return np.exp(
        find_roots(miss, 8 * (msyl - 0.5), -14.0, 7.0, slope=0.2, tolerance=1e-13, stride=1.0)
    )


@dataclass(frozen=True, eq=False)
class Logistic:
    """Build one with `of`. See `Dynamics`."""

    growth_rate: Floats
    z: Floats

    @classmethod
    def of(
        cls,
        *,
        max_growth_rate: PerDraw | None = None,
        msyr: PerDraw | None = None,
        z: PerDraw | None = None,
        msyl: PerDraw | None = None,
        draws: int | None = None,
    ) -> Self:
        """Give `max_growth_rate` or `msyr`, and `z` or `msyl`."""
        rates = [rate for rate in (max_growth_rate, msyr) if rate is not None]
        shapes = [shape for shape in (z, msyl) if shape is not None]
        if len(rates) != 1 or len(shapes) != 1:
            raise ValueError("give one of max_growth_rate and msyr, and one of z and msyl")
        rate, shape = pack(rates[0], shapes[0], draws=draws)
        if z is None:
            shape = z_for_msyl(shape)
        return cls(rate if msyr is None else rate * (1 + 1 / shape), shape)

    def __len__(self) -> int:
        return self.z.size

    def take(self, draws: Integers) -> Self:
        return type(self)(self.growth_rate[draws], self.z[draws])

    @property
    def msyl(self) -> Floats:
        return np.asarray(np.exp(-np.log1p(self.z) / self.z))

    @property
    def msyr(self) -> Floats:
        return self.growth_rate * self.z / (1 + self.z)

    @property
    def msy_over_K(self) -> Floats:
        return self.msyr * self.msyl

    @property
    def faults(self) -> Integers:
        negative = np.where(self.growth_rate >= 0, 0, int(Fault.NO_GROWTH))
        return np.where(self.z > 0, negative, int(Fault.NO_SHAPE))

    def density_at(
        self, depletion: PerDraw, output: Output = "1+", harvest: Harvest = "0+"
    ) -> Floats:
        return spread(depletion, len(self))

    def new_state(self) -> Floats:
        return np.full((1, len(self)), np.nan)

    def project(
        self,
        K: PerDraw,
        forcing: Forcing,
        record: Record,
        *,
        start: PerDraw = 1.0,
        start_harvest: Harvest = "0+",
        draws: Integers | None = None,
        state: Floats | None = None,
    ) -> Projection:
        draws = np.arange(len(self)) if draws is None else draws
        state = np.full((1, draws.size), np.nan) if state is None else state
        if state.shape != (1, draws.size):
            raise ValueError("the state belongs to other stocks")
        size = start * K if np.isnan(state).all() else state[0]
        settings = pack(K, self.growth_rate[draws], self.z[draws], size, draws=draws.size)
        out = np.empty((len(record.rows) + TOTALS, draws.size))
        terms = forcing.for_kernel(len(self), record.years)
        terms = terms._replace(catches=terms.catches.sum(axis=(2, 3), keepdims=True))
        _project(draws, settings, terms, record.slots, state, out)
        return Projection(record, out)


@kernel
def _project(
    draws: Integers, settings: Floats, terms: Terms, slots: Integers, state: Floats, out: Floats
) -> None:
    catches, capacity = terms.catches, terms.capacity
    positions, given = np.arange(draws.size), work_array(len(settings))
    catch_weights, capacity_weights = work_array(len(catches)), work_array(len(capacity))
    sizes, totals = work_array(variable(OUTPUT_COUNT)), work_array(variable(TOTALS))
    sizes[:], totals[:] = np.nan, np.nan
    is_upset, upsets = has_any(terms.upsets), room_for(terms.upsets, len(slots))
    span, guide = terms.guide
    for first in range(0, draws.size, LANES):
        read_block(settings, positions, first, given)
        read_block(terms.catch_weights, draws, first, catch_weights)
        read_block(terms.capacity_weights, draws, first, capacity_weights)
        K, growth_rate, z, size = load(given, 0), load(given, 1), load(given, 2), load(given, 3)
        if is_upset:
            read_upsets(terms.upsets, draws, first, len(slots), upsets)
        lowest, lowest_depletion, landing, died_out = size, splat(np.inf), splat(np.inf), splat(0.0)
        for year in range(len(slots)):
            per_room = 1.0 / (K * capacity_in(capacity, capacity_weights, year))
            crowding = power(size * per_room, z)
            production = growth_rate * size * (1.0 - crowding)
            lowest_depletion = at_most(lowest_depletion, size * per_room)
            if slots[year, OUTPUT_COUNT] >= 0:
                for output in (part.ONE_PLUS, part.RECRUITED, part.ZERO_PLUS):
                    store(sizes, output, size)
                steady = production
                if is_upset:
                    steady -= size * (1.0 / in_year(upsets, year, SURVIVING) - 1.0)
                store(sizes, part.REPLACEMENT_YIELD, steady)
                write_year(sizes, slots, year, out, first)
            if year == len(slots) - 1:
                break
            grown = size + production
            landing = where(crowding > 1.0, at_most(landing, grown * per_room), landing)
            left = at_least(grown - catch_in(catches, catch_weights, year, 0, 0), 0.0)
            if is_steered(span, year):
                slope = (grown - growth_rate * size * z * crowding) / left
                left *= in_year(upsets, year, SURVIVING)
                prior, sd = in_year(upsets, year, DEVIATION), sds_in(upsets, len(slots))[0]
                here = place_of(span, first, year)
                left *= steered_growth(guide, here, span, prior, sd, size, left, slope)
            elif is_upset:
                left *= in_year(upsets, year, FACTOR)
            size, lowest = left, at_most(lowest, left)
            died_out = where(size > 0.0, died_out, died_out + 1.0)
        store(totals, LOWEST, lowest)
        store(totals, LOWEST_DEPLETION, lowest_depletion)
        store(totals, LOWEST_LANDING, landing)
        store(totals, DIED_OUT, died_out)
        store(totals, RECRUITED_AT_K, 1.0)
        write_totals(totals, out, first)
        store(given, 3, size)
        write_row(given, 3, state, 0, first)
