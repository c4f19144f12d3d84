"""BALEEN II in full: two sexes, ogives and both series of catches (Punt 1999, eqs 1 to 14, 22).

With a plus group, all ages from the one at which the schedules settle are pooled.
"""

import numpy as np

from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import inlined, kernel, subroutine, variable
from rorqual.kernels.lane_maths import (
    at_least,
    at_most,
    exp,
    log,
    read_block,
    work_array,
    write_row,
)
from rorqual.kernels.lanes import LANES, Lanes, any_lane, load, splat, store, where
from rorqual.population import components as part
from rorqual.population.components import FEMALE, MALE, MATURE, ONE_PLUS, OUTPUT_COUNT, RECRUITED
from rorqual.population.density_dependence import (
    CAPACITY,
    RESILIENCE,
    SETTINGS,
    SHAPE,
    START,
    START_RATE,
    keep_log_survival,
    mortality_elasticity,
    pregnancy_elasticity,
    relative_mortality,
    relative_pregnancy,
    scale_mortality,
)
from rorqual.population.guide import is_steered, place_of, steered_births, steered_growth
from rorqual.population.life_history import (
    PAROUS_SHARE,
    RECRUITED_SHARE,
    SCHEDULES,
    SURVIVAL,
    TRAITS,
    Ages,
    fill_schedules,
)
from rorqual.population.projection import (
    DIED_OUT,
    FROM_MATURE,
    FROM_RECRUITED,
    HIGHEST_PREGNANCY,
    LOWEST,
    LOWEST_DEPLETION,
    LOWEST_LANDING,
    MATURE_AT_K,
    MATURE_FEMALES_AT_K,
    RECRUITED_AT_K,
    TOTALS,
    Terms,
    capacity_in,
    catch_in,
    write_totals,
    write_year,
)
from rorqual.population.upsets import (
    BIRTH_DEVIATION,
    DEVIATION,
    FACTOR,
    SURVIVING,
    has_any,
    in_year,
    read_upsets,
    room_for,
    sds_in,
)

# Rows of the numbers, which repeat for each age; each is followed by that of males. The
# unrecruited (the paper's U) are 1 - alpha times the `_SPARED`, which saves computing eq. 10.
_RECRUITS, _SPARED = 0, 2
ROWS_PER_AGE = 4

# The sums kept for each sex are the three components and then this.
_MATURE_RECRUITS = 3
_SUMS = 4


@subroutine
def _pass_year(
    numbers: Floats, schedules: Floats, ages: Ages, sex: int, rates: Floats, sums: Floats
) -> None:
    """Harvest, natural deaths and ageing of one sex (eqs 1, 2), and its new sums (eq. 6)."""
    escape, mature_rate, spared_escape = load(rates, 0), load(rates, 1), load(rates, 2)
    top = numbers.size // (LANES * ROWS_PER_AGE) - 1
    one_plus, recruited, mature, mature_recruits = splat(0.0), splat(0.0), splat(0.0), splat(0.0)
    staying = splat(0.0)
    if ages.plus_group:
        survival = load(schedules, top * SCHEDULES + SURVIVAL + sex)
        staying = load(numbers, top * ROWS_PER_AGE + sex) * survival * (escape - mature_rate)
    parous, share = splat(1.0), splat(1.0)
    for age in range(top, 0, -1):
        here, younger = age * ROWS_PER_AGE + sex, (age - 1) * ROWS_PER_AGE + sex
        survival = load(schedules, (age - 1) * SCHEDULES + SURVIVAL + sex)
        parous_before = load(schedules, (age - 1) * SCHEDULES + PAROUS_SHARE)
        kept = survival * (escape - mature_rate * parous_before)
        recruits = load(numbers, younger + _RECRUITS) * kept + staying
        staying = splat(0.0)
        if age <= ages.all_recruited:
            share_before = load(schedules, (age - 1) * SCHEDULES + RECRUITED_SHARE + sex)
            spared = load(numbers, younger + _SPARED) * survival * spared_escape
            store(numbers, here + _SPARED, spared)
            recruits += spared * (share - share_before)
            one_plus += spared * (1.0 - share)
            mature += spared * (1.0 - share) * parous
            share = share_before
        store(numbers, here + _RECRUITS, recruits)
        recruited += recruits
        mature_recruits += recruits * parous
        parous = parous_before
    store(sums, sex * _SUMS + ONE_PLUS, one_plus + recruited)
    store(sums, sex * _SUMS + RECRUITED, recruited)
    store(sums, sex * _SUMS + MATURE, mature + mature_recruits)
    store(sums, sex * _SUMS + _MATURE_RECRUITS, mature_recruits)


@subroutine
def _add_up(numbers: Floats, schedules: Floats, top: int, sums: Floats) -> None:
    sums[:] = 0.0
    for sex in range(2):
        for age in range(1, top + 1):
            recruits = load(numbers, age * ROWS_PER_AGE + _RECRUITS + sex)
            share = load(schedules, age * SCHEDULES + RECRUITED_SHARE + sex)
            alive = recruits + load(numbers, age * ROWS_PER_AGE + _SPARED + sex) * (1.0 - share)
            parous = load(schedules, age * SCHEDULES + PAROUS_SHARE)
            row = sex * _SUMS
            store(sums, row + ONE_PLUS, load(sums, row + ONE_PLUS) + alive)
            store(sums, row + RECRUITED, load(sums, row + RECRUITED) + recruits)
            store(sums, row + MATURE, load(sums, row + MATURE) + alive * parous)
            row += _MATURE_RECRUITS
            store(sums, row, load(sums, row) + recruits * parous)


@subroutine
def _make_stable(numbers: Floats, schedules: Floats, ages: Ages, top: int, rate: Lanes) -> None:
    """One calf of each sex a year, and an even harvest of ages 1+ (eq. A1.2).

    Harvesting calves as well, as eq. 14 does, scales every older age alike.
    """
    for sex in range(2):
        alive = splat(1.0)
        for age in range(top + 1):
            kept = load(schedules, age * SCHEDULES + SURVIVAL + sex)
            if age:
                kept *= 1.0 - rate
            if age == top and ages.plus_group:
                alive /= 1.0 - kept
            share = load(schedules, age * SCHEDULES + RECRUITED_SHARE + sex)
            store(numbers, age * ROWS_PER_AGE + _RECRUITS + sex, alive * share)
            store(numbers, age * ROWS_PER_AGE + _SPARED + sex, alive)
            alive *= kept


@inlined
def _both_sexes(sums: Floats, component: int) -> Lanes:
    return load(sums, component) + load(sums, _SUMS + component)


@inlined
def _density_dependent(sums: Floats, ages: Ages) -> Lanes:
    if ages.density_dependence == MATURE:
        return load(sums, MATURE)
    return _both_sexes(sums, ages.density_dependence)


@inlined
def _set_rates(
    sums: Floats, sex: int, calves: Lanes, catch: Lanes, mature_catch: Lanes, rates: Floats
) -> None:
    """The four cases of eq. 7, as the escape of recruits, the mature's further rate and 1 - F_u."""
    recruited = load(sums, sex * _SUMS + RECRUITED)
    mature = load(sums, sex * _SUMS + _MATURE_RECRUITS)
    total = catch + mature_catch
    escape = where(catch > 0.0, 1.0 - catch / recruited, 1.0)
    mature_rate = where(mature_catch > 0.0, mature_catch / mature, 0.0)
    as_wished = mature_rate < escape
    store(rates, 0, where(as_wished, escape, at_least(1.0 - total / recruited, 0.0)))
    store(rates, 1, where(as_wished, mature_rate, 0.0))
    unrecruited = at_least(load(sums, sex * _SUMS + ONE_PLUS) - recruited, 0.0) + calves
    beyond = 1.0 - (total - recruited) / unrecruited
    store(rates, 2, where(total > recruited, at_least(beyond, 0.0), 1.0))


@subroutine
def _replacement_yield(
    numbers: Floats, schedules: Floats, ages: Ages, top: int, now: Lanes, surviving: Lanes = 1.0
) -> Lanes:
    """Eq. 22, in a year whose events leave the share `surviving` alive."""
    survivors, newcomers = splat(0.0), splat(0.0)
    for sex in range(2):
        for age in range(top + 1 if ages.plus_group else top):
            row = age * SCHEDULES + sex
            survival = load(schedules, row + SURVIVAL)
            survivors += survival * load(numbers, age * ROWS_PER_AGE + _RECRUITS + sex)
            if age < ages.all_recruited:
                joining = load(schedules, row + SCHEDULES + RECRUITED_SHARE)
                joining -= load(schedules, row + RECRUITED_SHARE)
                newcomers += survival * load(numbers, age * ROWS_PER_AGE + _SPARED + sex) * joining
    return where(survivors > 0.0, now * (survivors + newcomers - now / surviving) / survivors, 0.0)


@subroutine
def _measure(numbers: Floats, schedules: Floats, sums: Floats, age: int, sizes: Floats) -> None:
    calves = 2.0 * load(numbers, _SPARED)
    for component in range(3):
        store(sizes, component, _both_sexes(sums, component))
    store(sizes, part.ZERO_PLUS, load(sizes, ONE_PLUS) + calves)
    store(sizes, part.MATURE_FEMALES, load(sums, MATURE))
    store(sizes, part.RECRUITED_FEMALES, load(sums, RECRUITED))
    store(sizes, part.RECRUITED_MALES, load(sums, _SUMS + RECRUITED))
    store(sizes, part.CALVES, calves)
    at_age = splat(0.0)
    for sex in range(2):
        unrecruited = 1.0 - load(schedules, age * SCHEDULES + RECRUITED_SHARE + sex)
        row = age * ROWS_PER_AGE + sex
        at_age += load(numbers, row + _RECRUITS) + load(numbers, row + _SPARED) * unrecruited
    store(sizes, part.AT_AGE, at_age)


@subroutine
def _survivors(numbers: Floats, schedules: Floats, ages: Ages, top: int) -> Lanes:
    """Of the animals aged 1+, those that natural deaths would leave."""
    total = splat(0.0)
    for sex in range(2):
        for age in range(1, top + 1 if ages.plus_group else top):
            row, unrecruited = (
                age * ROWS_PER_AGE + sex,
                1.0 - load(schedules, age * SCHEDULES + RECRUITED_SHARE + sex),
            )
            alive = load(numbers, row + _RECRUITS) + load(numbers, row + _SPARED) * unrecruited
            total += alive * load(schedules, age * SCHEDULES + SURVIVAL + sex)
    return total


@inlined
def _calf_survival(schedules: Floats) -> Lanes:
    return 0.5 * (load(schedules, SURVIVAL + FEMALE) + load(schedules, SURVIVAL + MALE))


@subroutine
def _scale(work: Floats, factor: Lanes) -> None:
    for row in range(work.size // LANES):
        store(work, row, load(work, row) * factor)


@kernel
def project_in_full(
    table: Floats,
    factors: Floats,
    ages: Ages,
    draws: Integers,
    settings: Floats,
    terms: Terms,
    slots: Integers,
    top: int,
    counted_age: int,
    state: Floats,
    resume: bool,
    out: Floats,
) -> None:
    """`top` is the oldest age kept apart. `state` has no rows, or receives the last numbers."""
    catches, capacity = terms.catches, terms.capacity
    positions = np.arange(draws.size)
    traits, given = work_array(variable(TRAITS)), work_array(variable(SETTINGS))
    catch_weights, capacity_weights = work_array(len(catches)), work_array(len(capacity))
    schedules, numbers = work_array((top + 1) * SCHEDULES), work_array((top + 1) * ROWS_PER_AGE)
    log_survival = work_array((ages.settled + 1) * 2)
    sums, rates = work_array(variable(2 * _SUMS)), work_array(variable(3))
    sizes, totals = work_array(variable(OUTPUT_COUNT)), work_array(variable(TOTALS))
    is_upset, upsets = has_any(terms.upsets), room_for(terms.upsets, len(slots))
    births_vary, (span, guide) = len(terms.upsets.birth_deviations) > 0, terms.guide
    for first in range(0, draws.size, LANES):
        if is_upset:
            read_upsets(terms.upsets, draws, first, len(slots), upsets)
        read_block(table, draws, first, traits)
        read_block(settings, positions, first, given)
        read_block(terms.catch_weights, draws, first, catch_weights)
        read_block(terms.capacity_weights, draws, first, capacity_weights)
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

        if resume:
            read_block(state, positions, first, numbers)
        else:
            if ages.on_mortality:
                mortality = relative_mortality(load(given, START), resilience, z)
                for sex in range(2):
                    scale_mortality(log_survival, ages, sex, top, mortality, schedules)
            _make_stable(numbers, schedules, ages, top, load(given, START_RATE))
            _add_up(numbers, schedules, top, sums)
            scale = load(given, START) * density_at_K / _density_dependent(sums, ages)
            for row in range((top + 1) * ROWS_PER_AGE):
                store(numbers, row, load(numbers, row) * scale)
        _add_up(numbers, schedules, top, sums)

        lowest, died_out, highest_pregnancy = splat(np.inf), splat(0.0), splat(0.0)
        lowest_over_room = splat(np.inf)
        for year in range(len(slots)):
            per_room = 1.0 / (density_at_K * capacity_in(capacity, capacity_weights, year))
            density, size = _density_dependent(sums, ages) * per_room, _both_sexes(sums, ONE_PLUS)
            if ages.on_mortality:
                pregnancy, response = splat(1.0), relative_mortality(density, resilience, z)
                for sex in range(2):
                    scale_mortality(log_survival, ages, sex, top, response, schedules)
            else:
                pregnancy = response = relative_pregnancy(density, resilience, z, ages.births_floor)
            surviving = in_year(upsets, year, SURVIVING) if is_upset else splat(1.0)
            is_last, here, caught = year == len(slots) - 1, place_of(span, first, year), splat(0.0)
            steers = is_steered(span, year)
            for sex in range(2 if steers and not is_last else 0):
                for source in range(2):
                    caught += catch_in(catches, catch_weights, year, source, sex)
            if births_vary:
                deviation = in_year(upsets, year, BIRTH_DEVIATION)
                process_sd, sd = sds_in(upsets, len(slots))
                if steers:
                    expected = 2.0 * load(sums, MATURE) * calves_of_a_sex_per_mother * pregnancy
                    survivors = _survivors(numbers, schedules, ages, top)
                    deviation = steered_births(
                        guide,
                        here,
                        span,
                        deviation,
                        sd,
                        process_sd,
                        expected,
                        _calf_survival(schedules),
                        survivors * (1.0 - caught / size),
                        surviving,
                    )
                pregnancy *= exp(deviation - 0.5 * sd * sd)
                pregnancy = at_most(pregnancy, 0.5 / calves_of_a_sex_per_mother)
            highest_pregnancy = at_least(pregnancy, highest_pregnancy)
            calves = load(sums, MATURE) * calves_of_a_sex_per_mother * pregnancy
            store(numbers, _SPARED + FEMALE, calves)
            store(numbers, _SPARED + MALE, calves)
            lowest = at_most(lowest, size)
            lowest_over_room = at_most(lowest_over_room, size * per_room)
            if slots[year, OUTPUT_COUNT] >= 0:
                _measure(numbers, schedules, sums, counted_age, sizes)
                if slots[year, part.REPLACEMENT_YIELD] >= 0:
                    now = load(sizes, RECRUITED)
                    steady = _replacement_yield(numbers, schedules, ages, top, now, surviving)
                    store(sizes, part.REPLACEMENT_YIELD, steady)
                write_year(sizes, slots, year, out, first)
            if is_last:
                break
            dead = at_least(died_out, len(slots) - 1.0 - year)
            for sex in range(2):
                catch = catch_in(catches, catch_weights, year, FROM_RECRUITED, sex)
                mature_catch = catch_in(catches, catch_weights, year, FROM_MATURE, sex)
                one_plus = load(sums, sex * _SUMS + ONE_PLUS)
                died_out = where(catch + mature_catch < one_plus, died_out, dead)
                _set_rates(sums, sex, calves, catch, mature_catch, rates)
                _pass_year(numbers, schedules, ages, sex, rates, sums)
            if not is_upset:
                continue
            factor = in_year(upsets, year, FACTOR)
            if steers:
                left, escaped = _both_sexes(sums, ONE_PLUS), size + 2.0 * calves - caught
                slope = 1.0 + caught / escaped
                if ages.on_mortality:
                    slope += log(left / escaped) * mortality_elasticity(response, resilience, z)
                else:
                    yearlings = 2.0 * calves * _calf_survival(schedules)
                    elasticity = pregnancy_elasticity(response, resilience, z, ages.births_floor)
                    slope += yearlings / left * elasticity
                prior, sd = in_year(upsets, year, DEVIATION), sds_in(upsets, len(slots))[0]
                left *= surviving
                factor = surviving * steered_growth(guide, here, span, prior, sd, size, left, slope)
            if any_lane(factor < 1.0) or any_lane(factor > 1.0):
                _scale(numbers, factor)
                _scale(sums, factor)

        store(totals, LOWEST, lowest)
        store(totals, LOWEST_DEPLETION, lowest_over_room * density_at_K / load(given, CAPACITY))
        store(totals, LOWEST_LANDING, np.inf)
        store(totals, DIED_OUT, died_out)
        store(totals, HIGHEST_PREGNANCY, 2.0 * calves_of_a_sex_per_mother * highest_pregnancy)
        write_totals(totals, out, first)
        for row in range(len(state)):
            write_row(numbers, row, state, row, first)
