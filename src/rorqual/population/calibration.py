"""Density dependence from the quantities that biologists state (Punt 1999, parameterisations)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from rorqual.kernels.arrays import Flags, Floats, Integers, PerDraw, spread
from rorqual.kernels.roots import find_roots
from rorqual.population.age_structured import AgeStructured, GrowthFormula, growth_rate, msy_rate
from rorqual.population.components import Component
from rorqual.population.equilibrium import (
    MsyConditions,
    msy_conditions,
    sizes_per_calf,
    steady_per_calf,
)
from rorqual.population.faults import Fault
from rorqual.population.life_history import JUVENILE_SURVIVAL, LAST_JUVENILE_AGE, LifeHistory

_LOWEST_LOG_SURVIVAL = -15.0


def calibrate(
    life: LifeHistory,
    *,
    msyr: PerDraw | None = None,
    max_growth_rate: PerDraw | None = None,
    max_pregnancy: PerDraw | None = None,
    msyl: PerDraw | None = None,
    z: PerDraw | None = None,
    msyr_component: Component = "1+",
    msyl_component: Component = "1+",
    growth_formula: GrowthFormula = "true",
) -> AgeStructured:
    """Solve for A and z. Impossible draws are kept, and marked in `faults`.

    Give `msyl` or `z`, and one of `msyr`, `max_growth_rate` and `max_pregnancy` (f_max). Giving
    `max_pregnancy` beside one of the other two replaces juvenile survival by the value that fits
    both, which may not exceed adult survival. Where density acts on mortality, `max_pregnancy` is
    the constant pregnancy rate, and cannot stand alone.
    """
    if (msyl is None) == (z is None):
        raise ValueError("give one of msyl and z")
    if msyr is not None and max_growth_rate is not None:
        raise ValueError("give msyr or max_growth_rate, not both")
    given = [v for v in (msyr, max_growth_rate, max_pregnancy, msyl, z) if v is not None]
    (count,) = np.broadcast_shapes((len(life),), *map(np.shape, given))
    if count != len(life):
        life = life.take(np.zeros(count, dtype=np.int64))
    solver = _Solver(life, msyl, z, msyr_component, msyl_component)
    ceiling = None if max_pregnancy is None else spread(max_pregnancy, count)

    with np.errstate(all="ignore"):
        if msyr is not None:
            return solver.from_msyr(spread(msyr, count), ceiling)
        if max_growth_rate is not None:
            return solver.from_growth(spread(max_growth_rate, count), ceiling, growth_formula)
        if ceiling is None or life.structure.on_mortality:
            raise ValueError("give msyr, max_growth_rate or, for births, max_pregnancy")
        return solver.from_max_pregnancy(ceiling)


def largest_msyr(
    life: LifeHistory,
    *,
    msyl: PerDraw | None = None,
    z: PerDraw | None = None,
    msyr_component: Component = "1+",
    msyl_component: Component = "1+",
) -> Floats:
    """The bound on MSYR where density acts on mortality: a nearly empty stock then has none."""
    with np.errstate(all="ignore"):
        solver = _Solver(life, msyl, z, msyr_component, msyl_component)
        return solver.msyr_for(np.ones(len(life)))


def largest_growth_rate(life: LifeHistory, formula: GrowthFormula = "true") -> Floats:
    """The bound on the maximum growth rate that goes with `largest_msyr`."""
    pregnancy = 2 / sizes_per_calf(life, 0.0, "0+")["mature_females"]
    return growth_rate(life, pregnancy, 0.0, formula)


class _Solver:
    """Works on its own copy of the life history, since it may change juvenile survival."""

    def __init__(
        self,
        life: LifeHistory,
        msyl: PerDraw | None,
        z: PerDraw | None,
        harvest: Component,
        level: Component,
    ) -> None:
        self.life = replace(life, table=life.table.copy())
        self.harvest, self.level = harvest, level
        self.on_mortality = life.structure.on_mortality
        self.msyl = spread(np.nan if msyl is None else msyl, len(life))
        self.z = None if z is None else spread(z, len(life))
        self.faults = np.zeros(len(life), dtype=np.int64)
        self._last: tuple[tuple[Integers, Floats, Floats], MsyConditions] | None = None

    def from_msyr(self, msyr: Floats, max_pregnancy: Floats | None) -> AgeStructured:
        self._refuse(~((msyr > 0) & (msyr < 1)), Fault.OUT_OF_RANGE)
        if max_pregnancy is not None and self.on_mortality:
            self._fit_juvenile_survival(self._pregnancy_at_K, max_pregnancy)
        elif max_pregnancy is not None:
            self._fit_juvenile_survival(
                lambda draws: self._needed_pregnancy(draws, msyr[draws]), max_pregnancy
            )
        return self._finish(msyr)

    def from_growth(
        self, growth: Floats, max_pregnancy: Floats | None, formula: GrowthFormula
    ) -> AgeStructured:
        self._refuse(~(growth > 0), Fault.NO_GROWTH)
        rate = growth / (1 + growth)
        replacement = np.ones_like(rate) if formula == "true" else (1 + growth) / 2  # eq. 23

        def needed(draws: Integers) -> Floats:
            sizes = sizes_per_calf(self.life, rate[draws], "0+", draws)
            return 2 * replacement[draws] / sizes["mature_females"]

        if max_pregnancy is not None:
            pregnancy = self._pregnancy_at_K if self.on_mortality else needed
            self._fit_juvenile_survival(pregnancy, max_pregnancy)
            if not self.on_mortality:
                return self.from_max_pregnancy(max_pregnancy)
        growing = steady_per_calf(self.life, rate, "0+", replacement=replacement)
        return self._from_max_compensation(growing.compensation)

    def from_max_pregnancy(self, max_pregnancy: Floats) -> AgeStructured:
        return self._from_max_compensation(max_pregnancy / self._pregnancy_at_K() - 1)

    def msyr_for(self, max_compensation: Floats) -> Floats:
        # A stock with a generation time T stands a rate of about ln(1 + A) / T.
        generation = 1 / (1.001 - self.life.first_adult_survival)
        guess = np.where(
            self.faults, np.nan, 0.7 * np.log1p(max_compensation) / np.minimum(generation, 25)
        )
        if self.z is not None:
            return msy_rate(self.life, max_compensation, self.z, self.harvest, guess)

        def miss(draws: Integers, log_rate: Floats) -> Floats:
            implied = self._conditions(draws, np.exp(log_rate)).max_compensation
            return np.where(implied > 0, np.log(implied / max_compensation[draws]), np.inf)

        roots = find_roots(
            miss, np.log(guess), np.log(1e-7), -1e-6, slope=1.5, stride=0.5, tolerance=1e-9
        )
        return np.exp(roots)

    def _from_max_compensation(self, max_compensation: Floats) -> AgeStructured:
        if self.on_mortality:
            self._refuse(~(max_compensation < 1), Fault.TOO_PRODUCTIVE)
        self._refuse(~(max_compensation > 0), Fault.NO_GROWTH)
        msyr = self.msyr_for(max_compensation)
        self._refuse(np.isnan(msyr), Fault.NO_MSYR)
        return self._finish(msyr)

    def _refuse(self, impossible: Flags, fault: Fault) -> None:
        if impossible.any():
            self.faults += (impossible & (self.faults == Fault.NONE)) * int(fault)

    def _conditions(self, draws: Integers, rate: Floats) -> MsyConditions:
        given = (draws, rate, self.life.table[JUVENILE_SURVIVAL].copy())
        # A search that ends in one round has just asked about the very stocks that it found.
        if self._last is None or not all(map(np.array_equal, given, self._last[0])):
            msyl = self.msyl[draws]
            self._last = (
                given,
                msy_conditions(self.life, rate, self.harvest, msyl, self.level, draws),
            )
        at = self._last[1]
        if self.z is None:
            return at
        z = np.where(at.curvature > 0, self.z[draws], np.nan)
        return at._replace(z=z, max_compensation=at.compensation * (1 + 1 / (z * at.curvature)))

    def _pregnancy_at_K(self, draws: Integers | None = None) -> Floats:
        return 2 / sizes_per_calf(self.life, 0.0, "1+", draws)["mature_females"]

    def _needed_pregnancy(self, draws: Integers, msyr: Floats) -> Floats:
        at = self._conditions(draws, msyr)
        return at.pregnancy_at_K * (1 + at.max_compensation)

    def _fit_juvenile_survival(
        self, needed: Callable[[Integers], Floats], max_pregnancy: Floats
    ) -> None:
        """Lower juvenile survival from the adults' until the stock needs just `max_pregnancy`."""
        survival, adult = self.life.table[JUVENILE_SURVIVAL], self.life.first_adult_survival
        survival[:] = adult
        at_adult = np.log(max_pregnancy / needed(np.arange(len(self.life))))
        self._refuse(np.isnan(at_adult), Fault.NO_SHAPE)
        self._refuse(at_adult < 0, Fault.JUVENILE_SURVIVAL)
        possible = np.flatnonzero(self.faults == Fault.NONE)

        def miss(chosen: Integers, log_ratio: Floats) -> Floats:
            draws = possible[chosen]
            survival[draws] = adult[draws] * np.exp(log_ratio)
            excess = np.log(max_pregnancy[draws] / needed(draws))
            return np.where(np.isnan(excess), -np.inf, excess)

        # This guess is exact whenever A and z do not depend on juvenile survival.
        years = self.life.table[LAST_JUVENILE_AGE, possible] + 1
        guess = -at_adult[possible] / years
        roots = find_roots(miss, guess, _LOWEST_LOG_SURVIVAL, 0.0, slope=years, tolerance=1e-9)
        self.faults[possible[np.isnan(roots)]] = Fault.NO_SHAPE

    def _finish(self, msyr: Floats) -> AgeStructured:
        possible = np.flatnonzero(self.faults == Fault.NONE)
        at = self._conditions(possible, msyr[possible])
        density = (1 + at.z * at.curvature) ** (-1 / at.z)
        msyl = self.msyl[possible] if self.z is None else density / at.density_over_msyl
        msy = msyr[possible] * density * at.harvested_over_density
        solved = (at.pregnancy_at_K, at.compensation, at.max_compensation, at.z, msyl, msy)
        table = np.full((len(solved), len(self.life)), np.nan)
        for row, values in zip(table, solved, strict=True):
            row[possible] = values
        pregnancy, compensation, resilience, z, msyl, msy = table
        if self.on_mortality:
            self._refuse(np.isnan(compensation) | (resilience >= 1), Fault.TOO_PRODUCTIVE)
            resilience = resilience / (1 - resilience)
        self._refuse(~((resilience > 0) & (z > 0) & np.isfinite(resilience)), Fault.NO_SHAPE)
        return AgeStructured(
            self.life,
            pregnancy,
            resilience,
            z,
            msyr,
            msyl,
            msy,
            self.faults,
            self.harvest,
            self.level,
        )
