"""The years ahead of a herd, in both models: removals that depend on the stock, and chance.

Births, deaths and ageing are those of the kernels that project the past.
"""

from typing import NamedTuple

import numpy as np

from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import inlined, kernel, subroutine, variable
from rorqual.kernels.lane_maths import at_least, at_most, power, read_block, work_array, write_row
from rorqual.kernels.lanes import LANES, Lanes, any_lane, load, splat, store, where
from rorqual.population import components as part
from rorqual.population.components import FEMALE, MALE, MATURE, ONE_PLUS, OUTPUT_COUNT, RECRUITED
from rorqual.population.density_dependence import (
    CAPACITY,
    RESILIENCE,
    SHAPE,
    keep_log_survival,
    relative_mortality,
    relative_pregnancy,
    scale_mortality,
)
from rorqual.population.general_kernel import (
    _SPARED,
    _SUMS,
    ROWS_PER_AGE,
    _add_up,
    _both_sexes,
    _density_dependent,
    _make_stable,
    _measure,
    _pass_year,
    _replacement_yield,
    _set_rates,
)
from rorqual.population.life_history import SCHEDULES, TRAITS, Ages, fill_schedules
from rorqual.population.projection import (
    DIED_OUT,
    FROM_MATURE,
    FROM_RECRUITED,
    MATURE_AT_K,
    MATURE_FEMALES_AT_K,
    RECRUITED_AT_K,
    TOTALS,
    write_totals,
    write_year,
)

FEWEST_WHALES = 1.0  # a stock that falls below this has died out
CRASH = 0.5  # the share of K below which one unhunted step from above K is an overshoot
GROWTH_RATE = RESILIENCE  # the logistic model's use of that row of the settings

# Rows of a herd's marks, each the first year in which it happened.
SHORT_OF_CATCH, SHORT_OF_BYCATCH, OVERSHOT, LOST_TO_OVERSHOOT = range(4)
MARKS = 4

_ALL, _IN_FULL = 1 - 1e-12, 1 - 1e-9  # as shares, allowing for rounding


class Steps(NamedTuple):
    """A `Course` as kernels read it: tables by year and draw, of which either may be just one."""

    elapsed: int
    catch: Floats
    catch_is_rate: bool
    from_mature: bool
    female_share: float  # NaN for the same fraction of each sex
    planned: Floats  # four rows a year, by source and then sex; or none
    bycatch: Floats
    bycatch_is_rate: bool
    capacity: Floats  # from the first year to the one after the last step
    surviving: Floats
    births: Floats  # no rows if they do not vary


class Outputs(NamedTuple):
    slots: Integers
    sizes: Floats
    catch: Floats
    bycatch: Floats
    marks: Floats


@inlined
def _read(table: Floats, row: int, first: int, work: Floats) -> Lanes:
    row, last = min(row, table.shape[0] - 1), table.shape[1] - 1
    if last == 0:
        return splat(table[row, 0])
    for lane in range(LANES):
        work[lane] = table[row, min(first + lane, last)]
    return load(work, 0)


@inlined
def _write(values: Lanes, table: Floats, row: int, first: int, work: Floats) -> None:
    store(work, 0, values)
    write_row(work, 0, table, row, first)


@inlined
def _mark_if_below(marks: Floats, row: int, value: Lanes, bound: Lanes, year: float) -> None:
    store(
        marks, row, where(value < bound, at_most(load(marks, row), splat(year)), load(marks, row))
    )


@inlined
def _foreseen(steps: Steps, slots: Integers, first: int, work: Floats) -> Lanes:
    """The survival that the replacement yield allows for, which only a herd at rest is given."""
    return _read(steps.surviving, 0, first, work) if len(slots) == 1 else splat(1.0)


@subroutine
def _scale(numbers: Floats, start: int, stop: int, factor: Lanes) -> None:
    for row in range(start, stop):
        store(numbers, row, load(numbers, row) * factor)


@kernel
def advance_logistic(settings: Floats, steps: Steps, state: Floats, out: Outputs) -> None:
    """The year's production comes before its removals, so they may take that too."""
    positions, slots = np.arange(state.shape[1]), out.slots
    given, marks = work_array(len(settings)), work_array(variable(MARKS))
    sizes, totals = work_array(variable(OUTPUT_COUNT)), work_array(variable(TOTALS))
    work = work_array(variable(1))
    sizes[:], totals[:] = np.nan, np.nan
    for first in range(0, positions.size, LANES):
        read_block(settings, positions, first, given)
        read_block(out.marks, positions, first, marks)
        size = _read(state, 0, first, work)
        for year in range(len(slots)):
            room = load(given, CAPACITY) * _read(steps.capacity, year, first, work)
            crowding = power(size / room, load(given, SHAPE))
            production = load(given, GROWTH_RATE) * size * (1.0 - crowding)
            if slots[year, OUTPUT_COUNT] >= 0:
                for output in (ONE_PLUS, RECRUITED, part.ZERO_PLUS):
                    store(sizes, output, size)
                losses = size / _foreseen(steps, slots, first, work) - size
                store(sizes, part.REPLACEMENT_YIELD, production - losses)
                write_year(sizes, slots, year, out.sizes, first)
            if year == len(slots) - 1:
                break
            now, grown = float(steps.elapsed + year), at_least(size + production, 0.0)
            unhunted = where(size > room, grown, np.inf)
            _mark_if_below(marks, OVERSHOT, unhunted, CRASH * room, now)
            _mark_if_below(marks, LOST_TO_OVERSHOOT, unhunted, splat(FEWEST_WHALES), now)
            wanted = _read(steps.catch, year, first, work)
            if steps.catch_is_rate:
                wanted *= size
            for row in range(4 * year, min(4 * year + 4, len(steps.planned))):
                wanted += _read(steps.planned, row, first, work)
            catch = at_most(wanted, grown)
            _mark_if_below(marks, SHORT_OF_CATCH, catch, wanted * _IN_FULL, now)
            wanted = _read(steps.bycatch, year, first, work)
            if steps.bycatch_is_rate:
                wanted *= size
            bycatch = at_most(wanted, grown - catch)
            _mark_if_below(marks, SHORT_OF_BYCATCH, bycatch, wanted * _IN_FULL, now)
            _write(catch, out.catch, year, first, work)
            _write(bycatch, out.bycatch, year, first, work)
            size = (grown - catch - bycatch) * _read(steps.surviving, year, first, work)
            size = where(size < FEWEST_WHALES, 0.0, size)
        store(totals, DIED_OUT, where(size > 0.0, 0.0, 1.0))
        store(totals, RECRUITED_AT_K, 1.0)
        write_totals(totals, out.sizes, first)
        _write(size, state, 0, first, work)
        for row in range(MARKS):
            write_row(marks, row, out.marks, row, first)


@kernel
def advance_ages(
    table: Floats,
    factors: Floats,
    ages: Ages,
    settings: Floats,
    steps: Steps,
    state: Floats,
    out: Outputs,
) -> None:
    """The state sets the oldest age kept apart, so that any of its draws can go on alone."""
    positions, slots, rows = np.arange(state.shape[1]), out.slots, len(state)
    top = rows // ROWS_PER_AGE - 1
    traits, given = work_array(variable(TRAITS)), work_array(len(settings))
    schedules, numbers = work_array((top + 1) * SCHEDULES), work_array(rows)
    sums, rates = work_array(variable(2 * _SUMS)), work_array(variable(3))
    sizes, totals = work_array(variable(OUTPUT_COUNT)), work_array(variable(TOTALS))
    marks, work = work_array(variable(MARKS)), work_array(variable(1))
    log_survival = work_array((ages.settled + 1) * 2)
    source = MATURE if steps.from_mature else RECRUITED
    totals[:] = np.nan
    for first in range(0, positions.size, LANES):
        read_block(table, positions, first, traits)
        read_block(settings, positions, first, given)
        read_block(out.marks, positions, first, marks)
        for sex in range(2):
            fill_schedules(traits, factors, ages, sex, top, schedules)
            if ages.on_mortality:
                keep_log_survival(schedules, sex, ages.settled, log_survival)
        resilience, z = load(given, RESILIENCE), load(given, SHAPE)
        _make_stable(numbers, schedules, ages, top, splat(0.0))
        _add_up(numbers, schedules, top, sums)
        per_animal = 1.0 / _both_sexes(sums, ONE_PLUS)
        calves_of_a_sex_per_mother = 1.0 / load(sums, MATURE)
        density_at_K = load(given, CAPACITY) * _density_dependent(sums, ages) * per_animal
        store(totals, RECRUITED_AT_K, _both_sexes(sums, RECRUITED) * per_animal)
        store(totals, MATURE_AT_K, _both_sexes(sums, MATURE) * per_animal)
        store(totals, MATURE_FEMALES_AT_K, load(sums, MATURE) * per_animal)
        read_block(state, positions, first, numbers)
        _add_up(numbers, schedules, top, sums)

        for year in range(len(slots)):
            room = density_at_K * _read(steps.capacity, year, first, work)
            density, per_mother = _density_dependent(sums, ages) / room, calves_of_a_sex_per_mother
            if ages.on_mortality:
                mortality = relative_mortality(density, resilience, z)
                for sex in range(2):
                    scale_mortality(log_survival, ages, sex, top, mortality, schedules)
            else:
                per_mother = per_mother * relative_pregnancy(
                    density, resilience, z, ages.births_floor
                )
            is_last = year == len(slots) - 1
            if len(steps.births) and not is_last:
                per_mother = at_most(per_mother * _read(steps.births, year, first, work), 0.5)
            calves = load(sums, MATURE) * per_mother
            store(numbers, _SPARED + FEMALE, calves)
            store(numbers, _SPARED + MALE, calves)
            if slots[year, OUTPUT_COUNT] >= 0:
                _measure(numbers, schedules, sums, variable(0), sizes)
                if slots[year, part.REPLACEMENT_YIELD] >= 0:
                    recruited, foreseen = (
                        load(sizes, RECRUITED),
                        _foreseen(steps, slots, first, work),
                    )
                    steady = _replacement_yield(numbers, schedules, ages, top, recruited, foreseen)
                    store(sizes, part.REPLACEMENT_YIELD, steady)
                write_year(sizes, slots, year, out.sizes, first)
            if is_last:
                break

            now, everyone = float(steps.elapsed + year), _both_sexes(sums, ONE_PLUS)
            hunted, quota = _both_sexes(sums, source), _read(steps.catch, year, first, work)
            if steps.catch_is_rate:
                quota *= hunted
            share = splat(steps.female_share)
            if np.isnan(steps.female_share):
                share = where(hunted > 0.0, load(sums, source) / hunted, 0.5)
            caught, asked, alive = splat(0.0), quota, splat(1.0)
            for sex in range(2):
                within_reach = at_most(
                    load(sums, sex * _SUMS + source), load(sums, sex * _SUMS + RECRUITED)
                )
                catch, mature_catch = at_most(quota * share, within_reach), splat(0.0)
                if steps.from_mature:
                    catch, mature_catch = mature_catch, catch
                if len(steps.planned):
                    of_recruits = _read(
                        steps.planned, 4 * year + 2 * FROM_RECRUITED + sex, first, work
                    )
                    of_mature = _read(steps.planned, 4 * year + 2 * FROM_MATURE + sex, first, work)
                    catch, mature_catch = catch + of_recruits, mature_catch + of_mature
                    asked += of_recruits + of_mature
                one_plus = load(sums, sex * _SUMS + ONE_PLUS)
                alive = where(catch + mature_catch < one_plus * _ALL, alive, 0.0)
                caught += at_most(catch + mature_catch, one_plus)
                _set_rates(sums, sex, calves, catch, mature_catch, rates)
                _pass_year(numbers, schedules, ages, sex, rates, sums)
                share = 1.0 - share
            _mark_if_below(marks, SHORT_OF_CATCH, caught, asked * _IN_FULL, now)
            wanted = _read(steps.bycatch, year, first, work)
            if steps.bycatch_is_rate:
                wanted *= everyone
            left = at_least(everyone - caught, 0.0)
            bycatch = at_most(wanted, left)
            _mark_if_below(marks, SHORT_OF_BYCATCH, bycatch, wanted * _IN_FULL, now)
            _write(caught, out.catch, year, first, work)
            _write(bycatch, out.bycatch, year, first, work)
            if any_lane(bycatch > 0.0):
                alive = where(bycatch < left * _ALL, alive, 0.0)
                spared = where(bycatch < left, 1.0 - bycatch / left, 0.0)
                _scale(numbers, variable(2 * ROWS_PER_AGE), rows, spared)  # calves escaped it
                _add_up(numbers, schedules, top, sums)
            factor = alive * _read(steps.surviving, year, first, work)
            factor = where(_both_sexes(sums, ONE_PLUS) * factor < FEWEST_WHALES, 0.0, factor)
            if any_lane(factor < 1.0) or any_lane(factor > 1.0):
                _scale(numbers, variable(0), rows, factor)
                _scale(sums, variable(0), variable(2 * _SUMS), factor)

        store(totals, DIED_OUT, where(_both_sexes(sums, ONE_PLUS) > 0.0, 0.0, 1.0))
        write_totals(totals, out.sizes, first)
        for row in range(rows):
            write_row(numbers, row, state, row, first)
        for row in range(MARKS):
            write_row(marks, row, out.marks, row, first)
