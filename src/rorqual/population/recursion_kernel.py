"""BALEEN II at a cost per year that does not grow with the number of ages.

When the sexes are alike, harvest is even on ages 1+ and maturity is knife-edged, every living
cohort has met the same harvests since birth. Let H(t) be the product of the escapes 1 - F before
year t, b(t) = calves(t) / H(t + 1), and l(a) survival from birth to age a. Then

    N(t, a) = H(t) b(t - a) l(a),

so the juvenile, adult and mature totals, kept here divided by H, each gain one cohort a year and
lose at most one. Events and process error act on every age alike, and so only on H.

Where density acts on mortality, l(a) changes from cohort to cohort, and follows from a running sum
of the years' relative mortalities.
"""

import numpy as np

from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import inlined, kernel, subroutine, variable
from rorqual.kernels.lane_maths import at_least, at_most, exp, log, read_block, work_array
from rorqual.kernels.lanes import (
    LANES,
    Lanes,
    any_lane,
    load,
    load_lagged,
    nearest_power_of_two,
    splat,
    store,
    where,
)
from rorqual.population import components as part
from rorqual.population.components import FEMALE, MATURE, OUTPUT_COUNT
from rorqual.population.density_dependence import (
    CAPACITY,
    RESILIENCE,
    SETTINGS,
    SHAPE,
    START,
    START_RATE,
    relative_mortality,
    relative_pregnancy,
)
from rorqual.population.life_history import (
    ADULT_SURVIVAL,
    JUVENILE_SURVIVAL,
    LAST_JUVENILE_AGE,
    PARTURITION_AGE,
    TRAITS,
    Ages,
)
from rorqual.population.per_calf import geometric_sum
from rorqual.population.projection import (
    DIED_OUT,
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
    FACTOR,
    SURVIVING,
    has_any,
    in_year,
    read_upsets,
    room_for,
)

_RESCALE_BELOW = 1e-100  # keeps H from underflowing over centuries of heavy harvest


@inlined
def _whole_ages(traits: Floats, ages: Ages) -> tuple[Lanes, Lanes]:
    """The last juvenile age and the age at first parturition, as whole numbers."""
    given = at_most(at_least(load(traits, PARTURITION_AGE), ages.min_parturition), ages.oldest - 1)
    nearest, _ = nearest_power_of_two(given)
    return at_least(load(traits, LAST_JUVENILE_AGE), 0.0), where(
        nearest < given, nearest + 1.0, nearest
    )


@inlined
def _calf_survival(traits: Floats) -> Lanes:
    has_juveniles = load(traits, LAST_JUVENILE_AGE) >= 0.0
    return where(has_juveniles, load(traits, JUVENILE_SURVIVAL), load(traits, ADULT_SURVIVAL))


@subroutine
def _stable_totals(traits: Floats, ages: Ages, escape: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Juveniles, adults and the mature for each calf, when ages 1+ escape at this rate."""
    last_juvenile, parturition = _whole_ages(traits, ages)
    young, old = _calf_survival(traits) * escape, load(traits, ADULT_SURVIVAL) * escape
    alive, juveniles, adults, mature = _calf_survival(traits), splat(0.0), splat(0.0), splat(0.0)
    for age in range(1, ages.settled):
        is_juvenile = last_juvenile >= age
        juveniles += where(is_juvenile, alive, 0.0)
        adults += where(is_juvenile, 0.0, alive)
        mature += where(parturition <= age, alive, 0.0)
        alive *= where(is_juvenile, young, old)
    if ages.plus_group:
        alive /= 1.0 - old
    else:
        alive *= geometric_sum(old, ages.oldest - ages.settled + 1)[0]
    return juveniles, adults + alive, mature + alive


@inlined
def _survival_to(
    age: Lanes, exposure: Floats, row: int, last_juvenile: Lanes, log_young: Lanes, log_old: Lanes
) -> Lanes:
    """l(age) of the cohort that reaches it in the year of `row`. `exposure` is that running sum."""
    as_adult = load_lagged(exposure, row, age - last_juvenile - 1.0)
    young = as_adult - load_lagged(exposure, row, age)
    return exp(log_young * young + log_old * (load(exposure, row) - as_adult))


@inlined
def _project(
    table: Floats,
    ages: Ages,
    draws: Integers,
    settings: Floats,
    terms: Terms,
    slots: Integers,
    out: Floats,
    plain: bool,
) -> None:
    on_mortality, changes_K = ages.on_mortality and not plain, len(terms.capacity) > 0 and not plain
    floor = ages.births_floor and not plain
    catches, capacity = terms.catches, terms.capacity
    positions = np.arange(draws.size)
    traits, given = work_array(variable(TRAITS)), work_array(variable(SETTINGS))
    catch_weights, capacity_weights = work_array(len(catches)), work_array(len(capacity))
    sizes, totals = work_array(variable(OUTPUT_COUNT)), work_array(variable(TOTALS))
    memory = ages.settled if ages.plus_group else ages.oldest  # the longest lag that is read
    births = work_array(memory + len(slots))
    exposure = work_array((memory + len(slots) + 1) * on_mortality)
    is_upset, upsets = has_any(terms.upsets) and not plain, room_for(terms.upsets, len(slots))
    on_mothers = ages.density_dependence == MATURE
    for first in range(0, draws.size, LANES):
        read_block(table, draws, first, traits)
        read_block(settings, positions, first, given)
        read_block(terms.catch_weights, draws, first, catch_weights)
        read_block(terms.capacity_weights, draws, first, capacity_weights)
        if is_upset:
            read_upsets(terms.upsets, draws, first, len(slots), upsets)
        resilience, z = load(given, RESILIENCE), load(given, SHAPE)
        last_juvenile, parturition = _whole_ages(traits, ages)
        young, old = _calf_survival(traits), load(traits, ADULT_SURVIVAL)
        log_young, log_old = log(young), log(old)
        to_adult = exp((last_juvenile + 1.0) * log_young)
        to_mature = to_adult * exp((parturition - last_juvenile - 1.0) * log_old)
        past_oldest = to_adult * exp((ages.oldest - last_juvenile) * log_old)

        juveniles, adults, mature = _stable_totals(traits, ages, splat(1.0))
        pregnancy_at_K, mature_share = 1.0 / mature, mature / (juveniles + adults)
        density_at_K = load(given, CAPACITY) * (mature_share if on_mothers else splat(1.0))
        escape = 1.0 - load(given, START_RATE)
        if on_mortality:
            mortality = relative_mortality(load(given, START), resilience, z)
            store(traits, JUVENILE_SURVIVAL, exp(mortality * log_young))
            store(traits, ADULT_SURVIVAL, exp(mortality * log_old))
            for row in range(memory + 1):
                store(exposure, row, mortality * (row - memory))
        if any_lane(escape < 1.0):
            juveniles, adults, mature = _stable_totals(traits, ages, escape)
        cohort = load(given, START) * density_at_K / (mature if on_mothers else juveniles + adults)
        juveniles, adults, mature = juveniles * cohort, adults * cohort, mature * cohort
        for age in range(1, memory + 1):
            store(births, memory - age, cohort)
            cohort *= escape

        escaped, lowest, died_out = splat(1.0), splat(np.inf), splat(0.0)
        per_room, highest_pregnancy = 1.0 / density_at_K, splat(0.0)
        lowest_over_room = splat(np.inf)
        for year in range(len(slots)):
            now = memory + year
            if changes_K:
                per_room = 1.0 / (density_at_K * capacity_in(capacity, capacity_weights, year))
            living = juveniles + adults
            one_plus = escaped * living
            density = (mature if on_mothers else living) * (escaped * per_room)
            if on_mortality:
                pregnancy, mortality = splat(1.0), relative_mortality(density, resilience, z)
                young, old = exp(mortality * log_young), exp(mortality * log_old)
                store(exposure, now + 1, load(exposure, now) + mortality)
                rest = (exposure, now + 1, last_juvenile, log_young, log_old)
                to_adult = _survival_to(last_juvenile + 1.0, *rest)
                to_mature = _survival_to(parturition, *rest)
                if not ages.plus_group:
                    past_oldest = _survival_to(splat(ages.oldest + 1.0), *rest)
            else:
                pregnancy = relative_pregnancy(density, resilience, z, floor)
            calves_at_K_rate = escaped * mature * pregnancy_at_K
            lowest = at_most(lowest, one_plus)
            if changes_K:
                lowest_over_room = at_most(lowest_over_room, one_plus * per_room)
            highest_pregnancy = at_least(pregnancy, highest_pregnancy)
            dying = splat(0.0) if ages.plus_group else load(births, year) * past_oldest
            if slots[year, OUTPUT_COUNT] >= 0:
                calves = calves_at_K_rate * pregnancy
                survivors = escaped * (juveniles * young + adults * old - dying)
                needed = one_plus / in_year(upsets, year, SURVIVING) if is_upset else one_plus
                surplus = survivors + calves * young - needed
                _measure(sizes, one_plus, escaped * mature, calves)
                steady = where(survivors > 0.0, one_plus * surplus / survivors, 0.0)
                store(sizes, part.REPLACEMENT_YIELD, steady)
                write_year(sizes, slots, year, out, first)
            if year == len(slots) - 1:
                break

            catch = 2.0 * catch_in(catches, catch_weights, year, FROM_RECRUITED, FEMALE)
            survives = catch < one_plus
            died_out = where(survives, died_out, at_least(died_out, len(slots) - 1.0 - year))
            escaped = where(survives, at_least(escaped - catch / living, 1e-17 * escaped), escaped)
            # `pregnancy` is slow to compute, so it comes last in each sum and product.
            cohort = where(survives, calves_at_K_rate / escaped, 0.0) * pregnancy
            store(births, now, cohort)
            grown = load_lagged(births, now, last_juvenile) * to_adult
            matured = load_lagged(births, now + 1, parturition) * to_mature
            juveniles = at_least(juveniles * young - grown + cohort * young, 0.0)
            adults = at_least(adults * old + grown - dying, 0.0)
            mature = at_least(mature * old + matured - dying, 0.0)
            if is_upset:
                escaped *= in_year(upsets, year, FACTOR)
            if any_lane(escaped < _RESCALE_BELOW):
                for row in range(year, now + 1):
                    store(births, row, load(births, row) * escaped)
                juveniles, adults, mature = juveniles * escaped, adults * escaped, mature * escaped
                escaped = splat(1.0)

        store(totals, LOWEST, lowest)
        lowest_over_room = lowest_over_room if changes_K else lowest * per_room
        store(totals, LOWEST_DEPLETION, lowest_over_room * density_at_K / load(given, CAPACITY))
        store(totals, LOWEST_LANDING, np.inf)
        store(totals, DIED_OUT, died_out)
        store(totals, HIGHEST_PREGNANCY, 2.0 * pregnancy_at_K * highest_pregnancy)
        store(totals, RECRUITED_AT_K, 1.0)
        store(totals, MATURE_AT_K, mature_share)
        store(totals, MATURE_FEMALES_AT_K, 0.5 * mature_share)
        write_totals(totals, out, first)


@kernel
def project_by_recursion(
    table: Floats,
    ages: Ages,
    draws: Integers,
    settings: Floats,
    terms: Terms,
    slots: Integers,
    out: Floats,
) -> None:
    _project(table, ages, draws, settings, terms, slots, out, False)


@kernel
def project_plainly(
    table: Floats,
    ages: Ages,
    draws: Integers,
    settings: Floats,
    terms: Terms,
    slots: Integers,
    out: Floats,
) -> None:
    """The same, compiled without the branches that most stocks never take, which slow it."""
    _project(table, ages, draws, settings, terms, slots, out, True)


def is_plain(ages: Ages, terms: Terms) -> bool:
    is_upset = len(terms.upsets.event_years) or len(terms.upsets.sds)
    return not (ages.on_mortality or ages.births_floor or len(terms.capacity) or is_upset)


@inlined
def _measure(sizes: Floats, one_plus: Lanes, mature: Lanes, calves: Lanes) -> None:
    store(sizes, part.ONE_PLUS, one_plus)
    store(sizes, part.RECRUITED, one_plus)
    store(sizes, part.MATURE, mature)
    store(sizes, part.ZERO_PLUS, one_plus + calves)
    store(sizes, part.MATURE_FEMALES, 0.5 * mature)
    store(sizes, part.RECRUITED_FEMALES, 0.5 * one_plus)
    store(sizes, part.RECRUITED_MALES, 0.5 * one_plus)
    store(sizes, part.CALVES, calves)
