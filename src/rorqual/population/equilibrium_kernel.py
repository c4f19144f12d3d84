"""The compiled part of `equilibrium.py`."""

import numpy as np

from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import inlined, kernel, subroutine, variable
from rorqual.kernels.lane_maths import at_least, exp, log, read_block, work_array, write_row
from rorqual.kernels.lanes import LANES, Lanes, any_lane, load, splat, store, where
from rorqual.population.components import FEMALE, MALE, MATURE, ONE_PLUS
from rorqual.population.density_dependence import keep_log_survival, scale_mortality
from rorqual.population.life_history import SCHEDULES, TRAITS, Ages, fill_schedules
from rorqual.population.per_calf import MOTHERS, SIZE_ROWS, SLOPE, per_calf, unhunted_per_calf

SIZES, MSY, BALANCE = 0, 1, 2
RESULT_ROWS = (5, 7, 1)
_MAX_Z = 200.0  # MSYL is then above 0.97 of K, and (P/K)^z overflows just above K


@inlined
def _replacing_mortality(
    schedules: Floats,
    log_survival: Floats,
    ages: Ages,
    harvest: int,
    rate: Lanes,
    mothers: Lanes,
    sizes: Floats,
) -> tuple[Lanes, Lanes]:
    """The relative mortality m that leaves these mothers for each calf, and its slope in the rate.

    Their logarithm is convex in m, so Newton's method converges. Both are NaN if m would be
    negative. `schedules` are left with the females' survival at m.
    """
    zero, one, female = splat(0.0), splat(1.0), variable(FEMALE)
    # This is exact if mortality and harvest are the same at every age.
    adult = load(log_survival, 2 * ages.settled)
    mortality = at_least(1.0 - log(1.0 - rate) / adult, 0.0)
    wanted = mortality
    for _ in range(60):
        scale_mortality(log_survival, ages, female, ages.settled, mortality, schedules)
        per_calf(schedules, log_survival, ages, female, harvest, rate, zero, one, sizes)
        found = load(sizes, MOTHERS)
        wanted = mortality - log(found / mothers) * found / load(sizes, SLOPE + MOTHERS)
        step = at_least(wanted, 0.0) - mortality
        if not any_lane(step * step > 1e-25):
            break
        mortality += step
    by_mortality = load(sizes, SLOPE + MOTHERS)
    per_calf(schedules, log_survival, ages, female, harvest, rate, one, zero, sizes)
    slope = 0.0 - load(sizes, SLOPE + MOTHERS) / by_mortality
    return where(wanted >= 0.0, mortality, np.nan), where(wanted >= 0.0, slope, np.nan)


@subroutine
def _both_sexes(
    schedules: Floats,
    log_survival: Floats,
    ages: Ages,
    sexes: int,
    harvest: int,
    rate: Lanes,
    d_mortality: Lanes,
    males: Floats,
    out: Floats,
) -> None:
    """The mean sizes of the first `sexes`, and their slopes in the rate."""
    for sex in range(sexes):
        sizes = males if sex == MALE else out
        per_calf(schedules, log_survival, ages, sex, harvest, rate, splat(1.0), d_mortality, sizes)
    if sexes > 1:
        for component in range(MOTHERS):
            for row in (component, SLOPE + component):
                store(out, row, 0.5 * (load(out, row) + load(males, row)))


@inlined
def _solve_shape(ratio: Lanes) -> Lanes:
    """The y > 0 with (e^y - 1) / y = ratio, by Newton's method on its convex logarithm."""
    target = where(ratio > 1.0 + 1e-6, log(ratio), np.nan)
    y = target * (2.0 - target / (3.0 + 1.25 * target))
    for _ in range(20):
        grown = exp(y) - 1.0
        step = (log(grown / y) - target) * y * grown / (y * (grown + 1.0) - grown)
        y -= step
        if not any_lane(step * step > 1e-13):  # the error left is about a tenth of step squared
            break
    return y


@inlined
def _msy(
    at_K: Floats,
    fished: Floats,
    compensation: Lanes,
    d_compensation: Lanes,
    rows: tuple[int, int, int],
    given: Floats,
    out: Floats,
) -> None:
    harvest, level, density = rows
    rate, msyl = load(given, 0), load(given, 1)
    density_left = load(fished, density) / load(at_K, density)
    density_over_msyl = density_left * load(at_K, level) / load(fished, level)
    yield_slope = (
        1.0 / rate
        + load(fished, SLOPE + harvest) / load(fished, harvest)
        - load(fished, SLOPE + density) / load(fished, density)
    )
    curvature = yield_slope * compensation / d_compensation
    depth = 0.0 - log(msyl * density_over_msyl)
    y = _solve_shape(where(depth > 0.0, curvature / depth, np.nan))
    z = where(y < _MAX_Z * depth, y / depth, np.nan)
    store(out, 0, 2.0 / load(at_K, MOTHERS))
    store(out, 1, compensation)
    store(out, 2, curvature)
    store(out, 3, density_over_msyl)
    store(out, 4, load(fished, harvest) / (load(at_K, ONE_PLUS) * density_left))
    store(out, 5, z)
    # Eq. A3.9, with L^-z = 1 + z × curvature.
    store(out, 6, compensation * (1.0 + 1.0 / (z * curvature)))


@inlined
def _balance(
    schedules: Floats, log_survival: Floats, ages: Ages, harvest: int, given: Floats, sizes: Floats
) -> Lanes:
    """Newton's method in ln(1 - F), in which the logarithm of births per calf is convex."""
    half_pregnancy, extra_years = 0.5 * load(given, 0), load(given, 1)
    zero, one, female = splat(0.0), splat(1.0), variable(FEMALE)
    log_escape = zero
    if ages.on_mortality:
        mortality = load(given, 2)
        scale_mortality(log_survival, ages, female, ages.settled, mortality, schedules)
        # A plus group that hardly dies has no finite size, so the harvest starts in its place.
        log_escape = at_least(1.0 - mortality, 0.0) * load(log_survival, 2 * ages.settled)
    escape = exp(log_escape)
    for _ in range(60):
        per_calf(schedules, log_survival, ages, female, harvest, 1.0 - escape, one, zero, sizes)
        mothers = load(sizes, MOTHERS)
        excess = log(half_pregnancy * mothers) + extra_years * log_escape
        step = excess / (extra_years - escape * load(sizes, SLOPE + MOTHERS) / mothers)
        # Heavy harvest of the old alone may never balance births: the rate then ends at one.
        step = where(log_escape - step < -30.0, log_escape + 30.0, step)
        if ages.on_mortality:  # from too high a rate, a full step may overshoot zero
            step = where(log_escape - step > 0.0, 0.9 * log_escape, step)
        log_escape -= step
        escape = exp(log_escape)
        if not any_lane(step * step > 1e-15):
            break
    return where(escape > 0.0, at_least(1.0 - escape, 0.0), np.nan)


@kernel
def equilibria(
    table: Floats,
    factors: Floats,
    ages: Ages,
    draws: Integers,
    codes: tuple[int, int, int, int],
    arguments: Floats,
    out: Floats,
) -> None:
    job, harvest, level, sexes = codes
    density = MOTHERS if ages.density_dependence == MATURE else ages.density_dependence
    positions = np.arange(draws.size)
    traits, given = work_array(variable(TRAITS)), work_array(variable(3))
    schedules = work_array((ages.settled + 1) * SCHEDULES)
    log_survival = work_array((ages.settled + 1) * 2)
    rows = variable(SIZE_ROWS)
    at_K, fished, males = work_array(rows), work_array(rows), work_array(rows)
    results, zero = work_array(rows), splat(0.0)
    for first in range(0, draws.size, LANES):
        read_block(table, draws, first, traits)
        read_block(arguments, positions, first, given)
        for sex in range(sexes):
            fill_schedules(traits, factors, ages, sex, ages.settled, schedules)
            if ages.on_mortality:
                keep_log_survival(schedules, sex, ages.settled, log_survival)
        if job == BALANCE:
            store(results, 0, _balance(schedules, log_survival, ages, harvest, given, fished))
            write_row(results, 0, out, 0, first)
            continue

        unhunted_per_calf(schedules, ages, sexes, at_K)
        rate, mothers = load(given, 0), load(at_K, MOTHERS)
        if job == SIZES:
            mothers *= load(given, 1)
        mortality, d_mortality = splat(1.0), zero
        if ages.on_mortality:
            mortality, d_mortality = _replacing_mortality(
                schedules, log_survival, ages, harvest, rate, mothers, fished
            )
            for sex in range(1, sexes):
                scale_mortality(log_survival, ages, sex, ages.settled, mortality, schedules)
        _both_sexes(schedules, log_survival, ages, sexes, harvest, rate, d_mortality, males, fished)
        if ages.on_mortality:
            compensation, d_compensation = 1.0 - mortality, 0.0 - d_mortality
        else:
            pregnancy = mothers / load(fished, MOTHERS)
            compensation = pregnancy - 1.0
            d_compensation = 0.0 - pregnancy * load(fished, SLOPE + MOTHERS) / load(fished, MOTHERS)

        if job == SIZES:
            for row in range(SLOPE):
                store(results, row, load(fished, row))
            store(results, SLOPE, compensation)
        else:
            counted = (harvest, level, density)
            _msy(at_K, fished, compensation, d_compensation, counted, given, results)
        for row in range(out.shape[0]):
            write_row(results, row, out, row, first)
