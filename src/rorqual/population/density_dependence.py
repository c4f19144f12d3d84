"""How births or natural mortality answer to density, as the age-structured kernels compute it."""

from rorqual.kernels.arrays import Floats
from rorqual.kernels.jit import inlined, subroutine
from rorqual.kernels.lane_maths import at_least, exp, log, scaled_power
from rorqual.kernels.lanes import Lanes, load, store, where
from rorqual.population.life_history import SCHEDULES, SURVIVAL, Ages

# Rows of the table of settings that the kernels take, one column for each draw projected.
CAPACITY, RESILIENCE, SHAPE, START, START_RATE = range(5)
SETTINGS = 5


@inlined
def relative_pregnancy(density: Lanes, resilience: Lanes, z: Lanes, floor: bool) -> Lanes:
    """f / f_eq at the given depletion of the density-dependent component (Punt 1999, eq. 3)."""
    relative = at_least(1.0 + resilience - scaled_power(resilience, density, z), 0.0)
    if floor:  # Butterworth & Punt (1999), eq. 2
        return where(density > 1.0, 1.0 / density, relative)
    return relative


@inlined
def relative_mortality(density: Lanes, resilience: Lanes, z: Lanes) -> Lanes:
    """Natural mortality over that at K, at every age (Johnson & Punt 2015, eq. 2)."""
    return (1.0 + scaled_power(resilience, density, z)) / (1.0 + resilience)


@inlined
def pregnancy_elasticity(relative: Lanes, resilience: Lanes, z: Lanes, floor: bool) -> Lanes:
    """The slope of ln `relative_pregnancy` in ln density, from its value."""
    slope = where(relative > 0.0, z - z * (1.0 + resilience) / relative, 0.0)
    return where(relative < 1.0, -1.0, slope) if floor else slope


@inlined
def mortality_elasticity(relative: Lanes, resilience: Lanes, z: Lanes) -> Lanes:
    """The slope of ln `relative_mortality` in ln density, from its value."""
    return z - z / ((1.0 + resilience) * relative)


@subroutine
def keep_log_survival(schedules: Floats, sex: int, last: int, log_survival: Floats) -> None:
    """Remember the rates at K, in the rows 2 × age + sex, before `scale_mortality` changes them."""
    for age in range(last + 1):
        store(log_survival, 2 * age + sex, log(load(schedules, age * SCHEDULES + SURVIVAL + sex)))


@subroutine
def scale_mortality(
    log_survival: Floats, ages: Ages, sex: int, last: int, relative: Lanes, schedules: Floats
) -> None:
    """Write one sex's survival at ages 0 to `last`, under this multiple of mortality at K."""
    log_old = load(log_survival, 2 * ages.settled + sex)
    young, old = exp(relative * load(log_survival, sex)), exp(relative * log_old)
    for age in range(ages.settled):
        at_K = load(log_survival, 2 * age + sex)
        if ages.survival_by_age:
            survival = exp(relative * at_K)
        else:  # there are only two rates, which saves most of the exponentials
            survival = where(at_K < log_old, young, where(at_K > log_old, young, old))
        store(schedules, age * SCHEDULES + SURVIVAL + sex, survival)
    for age in range(ages.settled, last + 1):
        store(schedules, age * SCHEDULES + SURVIVAL + sex, old)
