"""Equilibria of the age-structured model under a constant harvest (Punt 1999, eqs 4, 17 to 23).

A stock makes up for a lasting harvest by its *compensation*, c: the proportional rise in its
pregnancy rate, or fall in its natural mortality. Either way c = c_max (1 - D^z) at the depletion D,
so one set of equations serves both. The paper has them for births; for mortality they are ours.
"""

from typing import NamedTuple

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack
from rorqual.population.components import CODES, Component, Harvest
from rorqual.population.equilibrium_kernel import BALANCE, MSY, RESULT_ROWS, SIZES, equilibria
from rorqual.population.life_history import LifeHistory


class PerCalf(NamedTuple):
    """A stock that just replaces itself. `compensation` is NaN where no mortality is low enough."""

    sizes: dict[str, Floats]  # the mean of the sexes; "mature_females" is for each female calf
    compensation: Floats


class MsyConditions(NamedTuple):
    """What makes a harvest rate the MSY rate. z and c_max are NaN where no positive z does."""

    pregnancy_at_K: Floats  # f_eq
    compensation: Floats
    curvature: Floats  # what (L^-z - 1) / z must equal by eq. 21, L being MSYL^D
    density_over_msyl: Floats  # L / MSYL, eq. 20
    harvested_over_density: Floats  # the harvested component over K, divided by L
    z: Floats
    max_compensation: Floats


def steady_per_calf(
    life: LifeHistory,
    rate: PerDraw,
    harvest: Harvest,
    draws: Integers | None = None,
    replacement: PerDraw = 1.0,
) -> PerCalf:
    """Both sexes lose `rate` of `harvest`, and each female calf leaves `replacement` of them."""
    rows = _run(life, (SIZES, harvest, "1+", True), (rate, replacement), draws)
    names = ("1+", "recruited", "mature", "mature_females")
    return PerCalf(dict(zip(names, rows[:-1], strict=True)), rows[-1])


def sizes_per_calf(
    life: LifeHistory, rate: PerDraw, harvest: Harvest, draws: Integers | None = None
) -> dict[str, Floats]:
    """The sizes alone of `steady_per_calf`."""
    return steady_per_calf(life, rate, harvest, draws).sizes


def msy_conditions(
    life: LifeHistory,
    rate: PerDraw,
    harvest: Component,
    msyl: PerDraw = np.nan,
    msyl_component: Component = "1+",
    draws: Integers | None = None,
    both_sexes: bool = False,
) -> MsyConditions:
    """Take `rate` as MSYR. With `draws`, the other arrays hold one value for each of those.

    As in the paper, the schedules of females stand for those of males, unless `both_sexes`.
    """
    job = (MSY, harvest, msyl_component, both_sexes)
    return MsyConditions(*_run(life, job, (rate, msyl), draws))


def balancing_rate(
    life: LifeHistory,
    pregnancy: PerDraw,
    harvest: Harvest,
    relative_mortality: PerDraw = 1.0,
    extra_years: float = 0.0,
    draws: Integers | None = None,
) -> Floats:
    """The F for which pregnancy × mature per calf(F) × (1 - F)^extra_years = 2 (eq. 4).

    With harvest on "0+" this is the Euler-Lotka equation, and 1 / (1 - F) the growth factor.
    """
    given = (pregnancy, extra_years, relative_mortality)
    return np.asarray(_run(life, (BALANCE, harvest, "1+", False), given, draws)[0])


def _run(
    life: LifeHistory,
    task: tuple[int, Harvest, Component, bool],
    arguments: tuple[PerDraw, ...],
    draws: Integers | None,
) -> Floats:
    job, harvest, msyl_component, both_sexes = task
    draws = np.arange(len(life)) if draws is None else draws
    out = np.empty((RESULT_ROWS[job], draws.size))
    sexes = 2 if both_sexes and not life.sexes_are_alike else 1
    codes = (job, CODES[harvest], CODES[msyl_component], sexes)
    given = pack(*arguments, draws=draws.size)
    equilibria(life.table, life.survival_factors, life.ages, draws, codes, given, out)
    return out
