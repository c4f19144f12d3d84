"""The numbers alive for each calf born, under a lasting harvest (Punt 1999, Appendix 1)."""

import numpy as np

from rorqual.kernels.arrays import Floats
from rorqual.kernels.jit import inlined, subroutine
from rorqual.kernels.lanes import Lanes, load, splat, store, where
from rorqual.population.components import FEMALE, MATURE, ONE_PLUS, RECRUITED, ZERO_PLUS
from rorqual.population.life_history import PAROUS_SHARE, RECRUITED_SHARE, SCHEDULES, SURVIVAL, Ages

# The rows of the sizes are the three components and the mature females, and then their slopes.
MOTHERS, SLOPE, SIZE_ROWS = 3, 4, 8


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


@inlined
def _years_of_old_age(kept: Lanes, ages: Ages) -> tuple[Lanes, Lanes]:
    """The sum over the ages from `settled` on, and its slope in the yearly survival `kept`."""
    if ages.plus_group:
        years = where(kept < 1.0, 1.0 / (1.0 - kept), np.nan)
        return years, years * years
    return geometric_sum(kept, ages.oldest - ages.settled + 1)


@subroutine
def unhunted_per_calf(schedules: Floats, ages: Ages, sexes: int, out: Floats) -> None:
    """The mean sizes of the first `sexes` with no harvest, which need no slopes."""
    for row in range(SLOPE):
        store(out, row, 0.0)
    for sex in range(sexes):
        alive = load(schedules, SURVIVAL + sex)
        one_plus, recruited, mature = splat(0.0), splat(0.0), splat(0.0)
        for row in range(SCHEDULES, ages.settled * SCHEDULES, SCHEDULES):
            one_plus += alive
            recruited += alive * load(schedules, row + RECRUITED_SHARE + sex)
            mature += alive * load(schedules, row + PAROUS_SHARE)
            alive *= load(schedules, row + SURVIVAL + sex)
        survival = load(schedules, ages.settled * SCHEDULES + SURVIVAL + sex)
        old = alive * _years_of_old_age(survival, ages)[0]
        for row, young in ((ONE_PLUS, one_plus), (RECRUITED, recruited), (MATURE, mature)):
            store(out, row, load(out, row) + (young + old) * (1 / sexes))
        if sex == FEMALE:
            store(out, MOTHERS, mature + old)


@subroutine
def per_calf(
    schedules: Floats,
    log_survival: Floats,
    ages: Ages,
    sex: int,
    harvest: int,
    rate: Lanes,
    d_rate: Lanes,
    d_mortality: Lanes,
    out: Floats,
) -> None:
    """One sex's sizes, and their slopes (d_) as the rate and relative mortality move together.

    `spared` times 1 - alpha is the paper's U.
    """
    zero = splat(0.0)
    recruits, d_recruits, spared, d_spared = zero, zero, splat(1.0), zero
    one_plus, recruited, mature = zero, zero, zero
    d_one_plus, d_recruited, d_mature = zero, zero, zero
    share, parous = zero, zero
    for age in range(ages.settled):
        survival = load(schedules, age * SCHEDULES + SURVIVAL + sex)
        d_log_survival = d_mortality * load(log_survival, 2 * age + sex)
        exposed = (
            parous if harvest == MATURE else splat(1.0 if age or harvest == ZERO_PLUS else 0.0)
        )
        lost = survival * exposed
        kept = survival - rate * lost
        d_kept = kept * d_log_survival - d_rate * lost
        recruits, d_recruits = recruits * kept, d_recruits * kept + recruits * d_kept
        alive, d_alive = recruits, d_recruits
        if age < ages.all_recruited:
            if harvest == RECRUITED:
                kept, d_kept = survival, survival * d_log_survival
            spared, d_spared = spared * kept, d_spared * kept + spared * d_kept
            next_share = load(schedules, (age + 1) * SCHEDULES + RECRUITED_SHARE + sex)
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

    survival = load(schedules, ages.settled * SCHEDULES + SURVIVAL + sex)
    kept = survival * (1.0 - rate)
    d_kept = kept * d_mortality * load(log_survival, 2 * ages.settled + sex) - d_rate * survival
    years, d_years = _years_of_old_age(kept, ages)
    old, d_old = recruits * years, d_recruits * years + recruits * d_years * d_kept
    store(out, ONE_PLUS, one_plus + old)
    store(out, RECRUITED, recruited + old)
    store(out, MATURE, mature + old)
    store(out, SLOPE + ONE_PLUS, d_one_plus + d_old)
    store(out, SLOPE + RECRUITED, d_recruited + d_old)
    store(out, SLOPE + MATURE, d_mature + d_old)
    if sex == FEMALE:
        store(out, MOTHERS, mature + old)
        store(out, SLOPE + MOTHERS, d_mature + d_old)
