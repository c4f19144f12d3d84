"""The age-structured model, BALEEN II (Punt 1999), for a batch of draws."""

from dataclasses import dataclass, fields, replace
from typing import Literal, Self, TypeAlias

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, PerDraw, pack, spread
from rorqual.kernels.roots import find_roots
from rorqual.population.components import Component, Harvest, Output
from rorqual.population.equilibrium import (
    balancing_rate,
    msy_conditions,
    sizes_per_calf,
    steady_per_calf,
)
from rorqual.population.general_kernel import ROWS_PER_AGE, project_in_full
from rorqual.population.life_history import LifeHistory
from rorqual.population.projection import TOTALS, Forcing, Projection, Record
from rorqual.population.recursion_kernel import is_plain, project_by_recursion, project_plainly

GrowthFormula: TypeAlias = Literal["true", "punt-1999"]

_NO_STATE = np.empty((0, 0))


@dataclass(frozen=True, eq=False)
class AgeStructured:
    """Stocks with their density dependence solved for; `calibrate` makes them. See `Dynamics`.

    A and z are solved with the schedules of females, as in the paper, so `msyr` and `msyl` are
    exact only if males are like them. Every equilibrium here counts each sex by its own schedules.
    """

    life: LifeHistory
    pregnancy_at_K: Floats  # f_eq, calves of both sexes for each mature female
    resilience: Floats  # A
    z: Floats
    msyr: Floats
    msyl: Floats
    msy_if_sexes_alike: Floats  # over K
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
    def max_compensation(self) -> Floats:
        """The proportional rise in births, or fall in mortality, of a nearly empty stock."""
        if self.life.structure.on_mortality:
            return self.resilience / (1 + self.resilience)
        return self.resilience

    @property
    def max_pregnancy(self) -> Floats:
        """f_max (eq. 5)."""
        return self._vital_rates(1.0)[0]

    @property
    def msy_over_K(self) -> Floats:
        """The greatest lasting yield from `msyr_component`, with one rate for both sexes."""
        if self.life.sexes_are_alike:
            return self.msy_if_sexes_alike
        peak = self.msy_on(self.msyr_component, self.msyr_component)[0]
        return self.lasting_yield(np.where(np.isnan(peak), self.msyr, peak), self.msyr_component)

    def max_growth_rate(self, formula: GrowthFormula = "true") -> Floats:
        """λ - 1 of a nearly empty stock."""
        return growth_rate(self.life, *self._vital_rates(1.0), formula)

    def equilibrium(self, rate: PerDraw, harvest: Harvest) -> dict[str, Floats]:
        """The depletion of each component and of "calves" under a lasting rate (eq. 16)."""
        at_K = sizes_per_calf(self.life, 0.0, harvest)
        fished, compensation = steady_per_calf(self.life, rate, harvest)
        with np.errstate(divide="ignore", invalid="ignore"):
            room = np.fmax(1 - compensation / self.max_compensation, 0)
            calves = room ** (1 / self.z) * at_K[self._driver] / fished[self._driver]
            left = {name: calves * fished[name] / at_K[name] for name in at_K} | {"calves": calves}
        return {name: np.where(room > 0, depletion, 0.0) for name, depletion in left.items()}

    def lasting_yield(self, rate: PerDraw, harvest: Component) -> Floats:
        """The yearly catch, over K, at which a lasting rate settles."""
        at_K = sizes_per_calf(self.life, 0.0, harvest)
        return rate * self.equilibrium(rate, harvest)[harvest] * at_K[harvest] / at_K["1+"]

    def yield_holding(self, depletion: Floats, output: Output, harvest: Component) -> Floats:
        """The lasting catch of `harvest` that holds `output` at a depletion, over its size at K."""
        at_K = sizes_per_calf(self.life, 0.0, harvest)
        share = at_K[self._driver] / at_K[output]

        def miss(draws: Integers, rate: Floats) -> Floats:
            """The compensation that replaces the catch, less what the held density brings."""
            sizes, needed = steady_per_calf(self.life, rate, harvest, draws)
            density = depletion[draws] * sizes[self._driver] / sizes[output] / share[draws]
            excess = needed / self.max_compensation[draws] - 1 + density ** self.z[draws]
            return np.where(np.isnan(needed), np.inf, excess)

        rate = find_roots(miss, self.msyr.copy(), 0.0, 1.0, slope=1 / self.msyr, tolerance=1e-9)
        # Without a root, even the catch of all `harvest` leaves the stock above that depletion.
        rate = np.nan_to_num(rate, nan=1.0)
        sizes = sizes_per_calf(self.life, rate, harvest)
        return np.asarray(rate * depletion * sizes[harvest] / sizes[output])

    def rate_at(self, density: PerDraw, harvest: Harvest, draws: Integers | None = None) -> Floats:
        """The lasting rate that holds the density-dependent component at this depletion."""
        chosen = slice(None) if draws is None else draws
        pregnancy, mortality = self._vital_rates(1 - density ** self.z[chosen], chosen)
        return balancing_rate(self.life, pregnancy, harvest, mortality, draws=draws)

    def msy_on(self, harvest: Component, level: Component) -> tuple[Floats, Floats]:
        """MSYR for harvest of one component and MSYL on another; NaN if yield never peaks."""
        rate = msy_rate(self.life, self.max_compensation, self.z, harvest, self.msyr, True)
        return rate, np.where(np.isnan(rate), np.nan, self.equilibrium(rate, harvest)[level])

    def density_at(
        self, depletion: PerDraw, output: Output = "1+", harvest: Harvest = "0+"
    ) -> Floats:
        wanted, driver = spread(depletion, len(self)), self._driver
        all_mature = self.life.sexes_are_alike and (output, driver) == ("mature", "mature_females")
        if output == driver or all_mature:
            return np.where((wanted > 0) & (wanted <= 1), wanted, np.nan)
        at_K = sizes_per_calf(self.life, 0.0, harvest)
        share = at_K[output] / at_K[driver]

        def miss(draws: Integers, log_density: Floats) -> Floats:
            rate = self.rate_at(np.exp(log_density), harvest, draws)
            sizes = sizes_per_calf(self.life, rate, harvest, draws)
            ratio = sizes[output] / sizes[driver] / share[draws]
            return np.asarray(log_density + np.log(ratio / wanted[draws]))

        with np.errstate(divide="ignore", invalid="ignore"):
            return np.exp(find_roots(miss, np.log(wanted), -30.0, 0.0, stride=0.5))

    @property
    def _driver(self) -> Output:
        """What the density-dependent component counts."""
        component = self.life.structure.density_dependence
        return "mature_females" if component == "mature" else component

    def _vital_rates(
        self, room: PerDraw, chosen: Integers | slice = slice(None)
    ) -> tuple[Floats, PerDraw]:
        """The pregnancy rate, and natural mortality over that at K, where 1 - D^z is `room`."""
        compensation = self.max_compensation[chosen] * room
        if self.life.structure.on_mortality:
            return self.pregnancy_at_K[chosen], 1 - compensation
        return self.pregnancy_at_K[chosen] * (1 + compensation), 1.0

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
        simple &= not (forcing.guide.span.years or len(terms.upsets.birth_deviations))
        if simple and state is None and "at_age" not in record.outputs:
            recursion = project_plainly if is_plain(ages, terms) else project_by_recursion
            recursion(life.table, ages, draws, settings, terms, record.slots, out)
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


def growth_rate(
    life: LifeHistory, pregnancy: Floats, relative_mortality: PerDraw, formula: GrowthFormula
) -> Floats:
    """Eq. 23 as printed ("punt-1999") lacks the half for female calves and has a further 1 / λ."""
    if formula == "true":
        rate = balancing_rate(life, pregnancy, "0+", relative_mortality)
    else:
        rate = balancing_rate(life, 2 * pregnancy, "0+", relative_mortality, extra_years=1)
    return rate / (1 - rate)


def msy_rate(
    life: LifeHistory,
    max_compensation: Floats,
    z: Floats,
    harvest: Component,
    guess: Floats,
    both_sexes: bool = False,
) -> Floats:
    """The root of eq. 21 in F, given the density dependence."""

    def miss(draws: Integers, log_rate: Floats) -> Floats:
        at = msy_conditions(life, np.exp(log_rate), harvest, draws=draws, both_sexes=both_sexes)
        room = 1 - at.compensation / max_compensation[draws]  # L^z
        return np.where(room > 0, 1 - room * (1 + z[draws] * at.curvature), np.inf)

    with np.errstate(divide="ignore", invalid="ignore"):
        return np.exp(
            find_roots(
                miss, np.log(guess), np.log(1e-7), -1e-6, slope=z, stride=0.5, tolerance=1e-9
            )
        )
