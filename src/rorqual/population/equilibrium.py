"""Equilibria of the age-structured model under a constant harvest (Punt 1999, eqs 4, 17 to 23).

As in the paper, the schedules of females stand for both sexes here.
"""

from typing import NamedTuple

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack
from rorqual.kernels.jit import inlined, kernel, subroutine, variable
from rorqual.kernels.lane_maths import at_least, exp, log, read_block, work_array, write_row
from rorqual.kernels.lanes import LANES, Lanes, any_lane, load, splat, store, where
from rorqual.population.components import (
    CODES,
    FEMALE,
    MATURE,
    RECRUITED,
    ZERO_PLUS,
    Component,
    Harvest,
)
from rorqual.population.life_history import (
    PAROUS_SHARE,
    RECRUITED_SHARE,
    SCHEDULES,
    SURVIVAL,
    TRAITS,
    Ages,
    LifeHistory,
    fill_schedules,
)

_SLOPE = 3  # the three sizes per calf are followed by their derivatives in the rate
_SIZES, _MSY, _BALANCE = 0, 1, 2
_RESULT_ROWS = (3, 7, 1)
_MAX_Z = 200.0  # MSYL is then above 0.97 of K, and (P/K)^z overflows just above K


class MsyConditions(NamedTuple):
    """What makes a harvest rate the MSY rate. A and z are NaN where no positive z does."""

    pregnancy_at_K: Floats  # f_eq
    pregnancy: Floats  # f(F)
    curvature: Floats  # what (L^-z - 1) / z must equal by eq. 21, L being MSYL^D
    density_over_msyl: Floats  # L / MSYL, eq. 20
    harvested_over_density: Floats  # the depletion of the harvested component over L
    z: Floats
    resilience: Floats


def sizes_per_calf(
    life: LifeHistory, rate: PerDraw, harvest: Harvest, draws: Integers | None = None
) -> dict[str, Floats]:
    """The 1+, recruited and mature numbers for each calf born (Appendix 1)."""
    sizes = _run(life, _SIZES, harvest, "1+", rate, 0.0, draws)
    return dict(zip(("1+", "recruited", "mature"), sizes, strict=True))


def msy_conditions(
    life: LifeHistory,
    rate: PerDraw,
    harvest: Component,
    msyl: PerDraw = np.nan,
    msyl_component: Component = "1+",
    draws: Integers | None = None,
) -> MsyConditions:
    """Take `rate` as MSYR. With `draws`, the other arrays hold one value for each of those."""
    return MsyConditions(*_run(life, _MSY, harvest, msyl_component, rate, msyl, draws))


def balancing_rate(
    life: LifeHistory,
    pregnancy: PerDraw,
    harvest: Harvest,
    extra_years: float = 0.0,
    draws: Integers | None = None,
) -> Floats:
    """The F for which pregnancy × mature per calf(F) × (1 - F)^extra_years = 2 (eq. 4).

    With harvest on "0+" this is the Euler-Lotka equation, and 1 / (1 - F) the growth factor.
    """
    return np.asarray(_run(life, _BALANCE, harvest, "1+", pregnancy, extra_years, draws)[0])


def _run(
    life: LifeHistory,
    job: int,
    harvest: Harvest,
    msyl_component: Component,
    first: PerDraw,
    second: PerDraw,
    draws: Integers | None,
) -> Floats:
    draws = np.arange(len(life)) if draws is None else draws
    out = np.empty((_RESULT_ROWS[job], draws.size))
    given = pack(first, second, draws=draws.size)
    codes = (job, CODES[harvest], CODES[msyl_component])
    _equilibria(life.table, life.survival_factors, life.ages, draws, codes, given, out)
    return out


@inlined
def geometric_sum(ratio: Lanes, terms: int) -> tuple[Lanes, Lanes]:
    """1 + q + … + q^(terms - 1) and its derivative, by doubling, which stays exact at q = 1."""
    total, slope, last, last_slope = splat(0.0), splat(0.0), splat(1.0), splat(0.0)
    bit = 1
    while 2 * bit <= terms:
        bit *= 2
    while bit:
        slope = slope * (1.0 + last) + total * last_slope
        total = total * (1.0 + last)
        last_slope = 2.0 * last * last_slope
        last = last * last
        if terms & bit:
            total, slope = total + last, slope + last_slope
            last, last_slope = last * ratio, last_slope * ratio + last
        bit //= 2
    return total, slope


@subroutine
def _per_calf(schedules: Floats, ages: Ages, harvest: int, rate: Lanes, out: Floats) -> None:
    """Appendix 1, with derivatives (d_). `spared` times 1 - alpha is the paper's U."""
    zero = splat(0.0)
    recruits, d_recruits, spared, d_spared = zero, zero, splat(1.0), zero
    one_plus, recruited, mature = zero, zero, zero
    d_one_plus, d_recruited, d_mature = zero, zero, zero
    share, parous = zero, zero
    for age in range(ages.settled):
        survival = load(schedules, age * SCHEDULES + SURVIVAL)
        exposed = (
            parous if harvest == MATURE else splat(1.0 if age or harvest == ZERO_PLUS else 0.0)
        )
        lost = survival * exposed
        kept = survival - rate * lost
        recruits, d_recruits = recruits * kept, d_recruits * kept - recruits * lost
        alive, d_alive = recruits, d_recruits
        if age < ages.all_recruited:
            if harvest == RECRUITED:
                lost, kept = zero, survival
            spared, d_spared = spared * kept, d_spared * kept - spared * lost
            next_share = load(schedules, (age + 1) * SCHEDULES + RECRUITED_SHARE)
            recruits += spared * (next_share - share)
            d_recruits += d_spared * (next_share - share)
            share = next_share
            alive, d_alive = (
                recruits + spared * (1.0 - share),
                d_recruits + d_spared * (1.0 - share),
            )
        if age + 1 < ages.settled:
            parous = load(schedules, (age + 1) * SCHEDULES + PAROUS_SHARE)
            one_plus, d_one_plus = one_plus + alive, d_one_plus + d_alive
            recruited, d_recruited = recruited + recruits, d_recruited + d_recruits
            mature, d_mature = mature + parous * alive, d_mature + parous * d_alive

    survival = load(schedules, ages.settled * SCHEDULES + SURVIVAL)
    kept = survival * (1.0 - rate)
    if ages.plus_group:
        years = where(kept < 1.0, 1.0 / (1.0 - kept), np.nan)
        d_years = years * years
    else:
        years, d_years = geometric_sum(kept, ages.oldest - ages.settled + 1)
    old, d_old = recruits * years, d_recruits * years - recruits * d_years * survival
    store(out, 0, one_plus + old)
    store(out, 1, recruited + old)
    store(out, 2, mature + old)
    store(out, _SLOPE, d_one_plus + d_old)
    store(out, _SLOPE + 1, d_recruited + d_old)
    store(out, _SLOPE + 2, d_mature + d_old)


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
    at_K: Floats, fished: Floats, codes: tuple[int, int, int], given: Floats, out: Floats
) -> None:
    harvest, level, density = codes
    rate, msyl = load(given, 0), load(given, 1)
    mature_at_K, mature = load(at_K, MATURE), load(fished, MATURE)
    density_left = load(fished, density) / load(at_K, density)
    density_over_msyl = density_left * load(at_K, level) / load(fished, level)
    yield_slope = (
        1.0 / rate
        + load(fished, _SLOPE + harvest) / load(fished, harvest)
        - load(fished, _SLOPE + density) / load(fished, density)
    )
    curvature = yield_slope * mature * (mature / mature_at_K - 1.0) / load(fished, _SLOPE + MATURE)
    depth = 0.0 - log(msyl * density_over_msyl)
    y = _solve_shape(where(depth > 0.0, curvature / depth, np.nan))
    z = where(y < _MAX_Z * depth, y / depth, np.nan)
    store(out, 0, 2.0 / mature_at_K)
    store(out, 1, 2.0 / mature)
    store(out, 2, curvature)
    store(out, 3, density_over_msyl)
    store(out, 4, load(fished, harvest) / (load(at_K, harvest) * density_left))
    store(out, 5, z)
    # Eq. A3.9, with L^-z = 1 + z × curvature.
    store(out, 6, (mature_at_K / mature - 1.0) * (1.0 + 1.0 / (z * curvature)))


@inlined
def _balance(schedules: Floats, ages: Ages, harvest: int, given: Floats, sizes: Floats) -> Lanes:
    """Newton's method in ln(1 - F), in which the logarithm of births per calf is convex."""
    half_pregnancy, extra_years = 0.5 * load(given, 0), load(given, 1)
    log_escape, escape = splat(0.0), splat(1.0)
    for _ in range(60):
        _per_calf(schedules, ages, harvest, 1.0 - escape, sizes)
        mature = load(sizes, MATURE)
        excess = log(half_pregnancy * mature) + extra_years * log_escape
        step = excess / (extra_years - escape * load(sizes, _SLOPE + MATURE) / mature)
        # Heavy harvest of the old alone may never balance births: the rate then ends at one.
        step = where(log_escape - step < -30.0, log_escape + 30.0, step)
        log_escape -= step
        escape = exp(log_escape)
        if not any_lane(step * step > 1e-15):
            break
    return where(escape > 0.0, at_least(1.0 - escape, 0.0), np.nan)


@kernel
def _equilibria(
    table: Floats,
    factors: Floats,
    ages: Ages,
    draws: Integers,
    codes: tuple[int, int, int],
    arguments: Floats,
    out: Floats,
) -> None:
    job, harvest, level = codes
    positions = np.arange(draws.size)
    traits, given = work_array(variable(TRAITS)), work_array(arguments.shape[0])
    schedules = work_array((ages.settled + 1) * SCHEDULES)
    rows = variable(max(_RESULT_ROWS))
    at_K, fished, results = work_array(rows), work_array(rows), work_array(rows)
    for first in range(0, draws.size, LANES):
        read_block(table, draws, first, traits)
        read_block(arguments, positions, first, given)
        fill_schedules(traits, factors, ages, variable(FEMALE), ages.settled, schedules)
        if job == _SIZES:
            _per_calf(schedules, ages, harvest, load(given, 0), results)
        elif job == _MSY:
            _per_calf(schedules, ages, harvest, splat(0.0), at_K)
            _per_calf(schedules, ages, harvest, load(given, 0), fished)
            _msy(at_K, fished, (harvest, level, ages.density_dependence), given, results)
        else:
            store(results, 0, _balance(schedules, ages, harvest, given, fished))
        for row in range(out.shape[0]):
            write_row(results, row, out, row, first)
