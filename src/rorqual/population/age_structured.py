"""The age-structured model, BALEEN II (Punt 1999), for a batch of draws."""

from dataclasses import dataclass, fields, replace
from typing import Literal, Self, TypeAlias

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack, spread
from rorqual.kernels.roots import find_roots
from rorqual.population.components import Component, Harvest, Output
from rorqual.population.equilibrium import balancing_rate, msy_conditions, sizes_per_calf
from rorqual.population.general_kernel import ROWS_PER_AGE, project_in_full
from rorqual.population.life_history import LifeHistory
from rorqual.population.projection import TOTALS, Forcing, Projection, Record
from rorqual.population.recursion_kernel import project_by_recursion

GrowthFormula: TypeAlias = Literal["true", "punt-1999"]

_NO_STATE = np.empty((0, 0))


@dataclass(frozen=True, eq=False)
class AgeStructured:
    """Stocks with their density dependence solved for; `calibrate` makes them. See `Dynamics`."""

    life: LifeHistory
    pregnancy_at_K: Floats  # f_eq, calves of both sexes for each mature female
    resilience: Floats  # A
    z: Floats
    msyr: Floats
    msyl: Floats
    harvested_at_msy: Floats  # the depletion of `msyr_component` when harvested at MSYR
    faults: Integers
    msyr_component: Component = "1+"
    msyl_component: Component = "1+"

    def __len__(self) -> int:
        return len(self.life)

    def take(self, draws: Integers) -> Self:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        chosen = {name: part.take(draws) for name, part in values.items() if hasattr(part, "take")}
        return replace(self, **chosen)

    @property
    def max_pregnancy(self) -> Floats:
        """f_max (eq. 5)."""
        return self.pregnancy_at_K * (1 + self.resilience)

    def max_growth_rate(self, formula: GrowthFormula = "true") -> Floats:
        """λ - 1 of a nearly empty stock.

        Eq. 23 as printed ("punt-1999") lacks the half for female calves and has a further 1 / λ.
        """
        if formula == "true":
            rate = balancing_rate(self.life, self.max_pregnancy, "0+")
        else:
            rate = balancing_rate(self.life, 2 * self.max_pregnancy, "0+", extra_years=1)
        return rate / (1 - rate)

    def equilibrium(self, rate: PerDraw, harvest: Harvest) -> dict[str, Floats]:
        """The depletion of each component and of "calves" under a lasting rate (eq. 16)."""
        at_K, fished = (
            sizes_per_calf(self.life, 0, harvest),
            sizes_per_calf(self.life, rate, harvest),
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            room = np.fmax(1 - (at_K["mature"] / fished["mature"] - 1) / self.resilience, 0)
            driver = self.life.structure.density_dependence
            calves = np.where(room > 0, room ** (1 / self.z) * at_K[driver] / fished[driver], 0.0)
        return {name: calves * fished[name] / at_K[name] for name in at_K} | {"calves": calves}

    def rate_at(self, density: PerDraw, harvest: Harvest, draws: Integers | None = None) -> Floats:
        """The lasting rate that holds the density-dependent component at this depletion."""
        chosen = slice(None) if draws is None else draws
        relative = 1 + self.resilience[chosen] * (1 - density ** self.z[chosen])
        pregnancy = self.pregnancy_at_K[chosen] * relative
        return balancing_rate(self.life, pregnancy, harvest, draws=draws)

    def msy_on(self, harvest: Component, level: Component) -> tuple[Floats, Floats]:
        """MSYR for harvest of one component and MSYL on another; NaN if yield never peaks."""
        rate = msy_rate(self.life, self.resilience, self.z, harvest, self.msyr)
        return rate, np.where(np.isnan(rate), np.nan, self.equilibrium(rate, harvest)[level])

    def density_at(
        self, depletion: PerDraw, output: Output = "1+", harvest: Harvest = "0+"
    ) -> Floats:
        wanted = spread(depletion, len(self))
        counted = "mature" if output == "mature_females" else output
        driver = self.life.structure.density_dependence
        if counted == driver:
            return np.where((wanted > 0) & (wanted <= 1), wanted, np.nan)
        at_K = sizes_per_calf(self.life, 0, harvest)
        share = at_K[counted] / at_K[driver]

        def miss(draws: Integers, log_density: Floats) -> Floats:
            rate = self.rate_at(np.exp(log_density), harvest, draws)
            sizes = sizes_per_calf(self.life, rate, harvest, draws)
            ratio = sizes[counted] / sizes[driver] / share[draws]
            return np.asarray(log_density + np.log(ratio / wanted[draws]))

        with np.errstate(divide="ignore", invalid="ignore"):
            return np.exp(find_roots(miss, np.log(wanted), -30.0, 0.0, stride=0.5))

    def new_state(self) -> Floats:
        return np.full(((self._top_age(0) + 1) * ROWS_PER_AGE, len(self)), np.nan)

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
        life, ages = self.life, self.life.ages
        if start_harvest not in ("0+", "1+") or not 0 <= record.age <= ages.oldest:
            raise ValueError("a stable start is on 0+ or 1+, and only modelled ages can be counted")
        draws = np.arange(len(self)) if draws is None else draws
        rate = self.rate_at(start, start_harvest, draws) if np.any(start != 1) else 0.0
        settings = pack(K, self.resilience[draws], self.z[draws], start, rate, draws=draws.size)
        terms = forcing.for_kernel(len(self), record.years)
        out = np.empty((len(record.rows) + TOTALS, draws.size))
        simple = life.is_knife_edged_and_unisex and forcing.is_even
        if simple and state is None and "at_age" not in record.outputs:
            project_by_recursion(life.table, ages, draws, settings, terms, record.slots, out)
            return Projection(record, out)
        top = self._top_age(record.age)
        if state is not None and state.shape != ((top + 1) * ROWS_PER_AGE, draws.size):
            raise ValueError("the state belongs to other stocks")
        resume = state is not None and not np.isnan(state[0]).all()
        project_in_full(
            life.table,
            life.survival_factors,
            ages,
            draws,
            settings,
            terms,
            record.slots,
            top,
            record.age,
            _NO_STATE if state is None else state,
            resume,
            out,
        )
        return Projection(record, out)

    def _top_age(self, counted_age: int) -> int:
        ages = self.life.ages
        pooled = max(ages.settled, counted_age + 1) if ages.plus_group else ages.oldest
        return min(pooled, ages.oldest)


def msy_rate(
    life: LifeHistory, resilience: Floats, z: Floats, harvest: Component, guess: Floats
) -> Floats:
    """The root of eq. 21 in F, given A and z."""

    def miss(draws: Integers, log_rate: Floats) -> Floats:
        at = msy_conditions(life, np.exp(log_rate), harvest, draws=draws)
        room = 1 - (at.pregnancy / at.pregnancy_at_K - 1) / resilience[draws]  # L^z
        return np.where(room > 0, 1 - room * (1 + z[draws] * at.curvature), np.inf)

    with np.errstate(divide="ignore", invalid="ignore"):
        return np.exp(
            find_roots(
                miss, np.log(guess), np.log(1e-7), -1e-6, slope=z, stride=0.5, tolerance=1e-9
            )
        )
