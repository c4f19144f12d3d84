"""BALEEN II for one stock in plain NumPy, written to read like Punt (1999).

It is slow, and no analysis uses it: it is the oracle for the compiled kernels. Arrays by sex and
age have females first. N are the recruited animals and U the unrecruited.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.optimize import brentq

from rorqual.kernels.arrays import Floats
from rorqual.population.components import ActsOn, Component, Harvest


def ogive(age_50: float, width: float, youngest: int, oldest: int) -> Floats:
    """Eqs 11 and 12."""
    age = np.arange(oldest + 1)
    share = (1 + np.tanh((age - age_50) / width / 2)) / 2 if width else 1.0 * (age >= age_50)
    return np.where(age >= oldest - 1, 1.0, np.where(age < youngest, 0.0, share))


@dataclass(frozen=True)
class ReferenceStock:
    S: Floats  # survival by sex and age
    alpha: Floats  # the share recruited when unexploited, by sex and age
    beta: Floats  # the share past first parturition, by age
    plus_group: bool = True
    density_dependence: Component = "1+"
    births_floor: bool = False
    density_acts_on: ActsOn = "births"
    A: float = np.nan
    z: float = np.nan

    @property
    def delta(self) -> Floats:
        """Eq. 10, for ages 1 and over."""
        waiting = 1 - self.alpha[:, :-1]
        return np.divide(np.diff(self.alpha), waiting, out=np.ones_like(waiting), where=waiting > 0)

    def grow_older(self, N: Floats, U: Floats, F_r: Floats, F_u: Floats) -> tuple[Floats, Floats]:
        """Eqs 1 and 2, without the calves."""
        recruited, unrecruited = N * (1 - F_r) * self.S, U * (1 - F_u) * self.S
        N, U = np.zeros_like(N), np.zeros_like(U)
        N[:, 1:] = recruited[:, :-1] + unrecruited[:, :-1] * self.delta
        U[:, 1:] = unrecruited[:, :-1] * (1 - self.delta)
        if self.plus_group:
            N[:, -1] += recruited[:, -1]
        return N, U

    def per_calf(self, F: float, harvest: Harvest) -> tuple[Floats, Floats]:
        """Appendix 1."""
        age = np.arange(self.beta.size)
        youngest = 0 if harvest == "0+" else 1
        F_r = F * (self.beta if harvest == "mature" else np.where(age >= youngest, 1.0, 0.0))
        F_u = 0 * F_r if harvest == "recruited" else F_r
        N, U, delta = np.zeros_like(self.S), np.zeros_like(self.S), self.delta
        U[:, 0] = 1
        for a in age[:-1]:
            unrecruited = U[:, a] * (1 - F_u[a]) * self.S[:, a]
            N[:, a + 1] = N[:, a] * (1 - F_r[a]) * self.S[:, a] + unrecruited * delta[:, a]
            U[:, a + 1] = unrecruited * (1 - delta[:, a])
        if self.plus_group:
            N[:, -1] /= 1 - self.S[:, -1] * (1 - F)
        return N, U

    def sizes(self, N: Floats, U: Floats) -> dict[str, Floats]:
        """Eq. 6, by sex."""
        return {"1+": (N + U)[:, 1:].sum(1), "recruited": N.sum(1), "mature": (N + U) @ self.beta}

    def P(self, F: float, harvest: Harvest, component: Component) -> float:
        """Females of a component for each female calf."""
        return float(self.sizes(*self.per_calf(F, harvest))[component][0])

    def f(self, F: float, harvest: Harvest = "1+") -> float:
        """Eq. 4."""
        return 2 / self.P(F, harvest, "mature")

    def calibrated(self, msyr: float, msyl: float, harvest: Component, level: Component) -> Self:
        """Eqs 20, 21 and A3.9."""
        F, D, h = msyr, self.density_dependence, 1e-6
        if self.density_acts_on == "mortality":
            return self.calibrated_on_mortality(msyr, msyl, harvest, level)

        def left(component: Component) -> float:
            return self.P(F, harvest, component) / self.P(0, harvest, component)

        def log_slope(component: Component) -> float:
            rise = self.P(F + h, harvest, component) - self.P(F - h, harvest, component)
            return rise / (2 * h) / self.P(F, harvest, component)

        L = msyl * left(D) / left(level)
        f, f_eq = self.f(F, harvest), self.f(0)
        slopes, f_slope = log_slope(harvest) - log_slope(D), -f * log_slope("mature")
        z = brentq(lambda z: 1 + F * (slopes - (L**-z - 1) / z * f_slope / (f - f_eq)), 1e-6, 200)
        return replace(self, A=(f / f_eq - 1) / (1 - L**z), z=z)

    def scaled(self, m: float) -> Self:
        """The same stock with m times its natural mortality."""
        return replace(self, S=self.S**m)

    def m(self, F: float, harvest: Harvest) -> float:
        """The relative mortality at which a harvested stock replaces itself."""
        at_K = self.P(0, harvest, "mature")
        return float(
            brentq(lambda m: self.scaled(m).P(F, harvest, "mature") - at_K, 0, 1, xtol=1e-15)
        )

    def calibrated_on_mortality(
        self, msyr: float, msyl: float, harvest: Component, level: Component
    ) -> Self:
        """Our counterpart of eqs 20, 21 and A3.9, in which m follows F."""
        F, D, h = msyr, self.density_dependence, 1e-6
        m, m_above, m_below = (self.m(rate, harvest) for rate in (F, F + h, F - h))

        def left(component: Component) -> float:
            return self.scaled(m).P(F, harvest, component) / self.P(0, harvest, component)

        def log_slope(component: Component) -> float:
            above = self.scaled(m_above).P(F + h, harvest, component)
            return float(np.log(above / self.scaled(m_below).P(F - h, harvest, component))) / 2 / h

        L = msyl * left(D) / left(level)
        slopes, m_slope = log_slope(harvest) - log_slope(D), (m_above - m_below) / (2 * h)
        z = brentq(lambda z: 1 + F * (slopes + (L**-z - 1) / z * m_slope / (1 - m)), 1e-6, 200)
        return replace(self, A=(1 - m) / (m - L**z), z=z)

    def at_density(self, depletion: float) -> tuple[Self, float]:
        """The stock with its survival at this depletion, and its pregnancy rate (eq. 3)."""
        f_eq = self.f(0)
        if self.density_acts_on == "mortality":  # Johnson & Punt (2015), eq. 2
            return self.scaled((1 + self.A * depletion**self.z) / (1 + self.A)), f_eq
        if self.births_floor and depletion > 1:
            return self, f_eq / depletion
        return self, max(f_eq * (1 + self.A * (1 - depletion**self.z)), 0)

    def max_growth_rate(self) -> float:
        """The largest eigenvalue of the females' Leslie matrix in an empty sea, less one."""
        empty, f_max = self.at_density(0)
        S = empty.S[0]
        leslie = np.diag(S[:-1], -1)
        leslie[-1, -1] = S[-1] * self.plus_group
        leslie[0] = f_max / 2 * self.beta @ leslie
        return float(np.linalg.eigvals(leslie).real.max()) - 1

    def density(self, N: Floats, U: Floats) -> float:
        """P^D."""
        by_sex = self.sizes(N, U)[self.density_dependence]
        return float(by_sex[0] if self.density_dependence == "mature" else by_sex.sum())

    def exploitation(self, N: Floats, U: Floats, C_E: float, C_M: float) -> tuple[Floats, float]:
        """Eq. 7 for one sex: F_r by age, and F_u.

        The mature catch is shared among animals both mature and recruited, so that all of it is
        taken even where the paper's assumption that the mature are all recruited fails.
        """
        P_E, P_M, P_T, C, every_age = N.sum(), N @ self.beta, (N + U).sum(), C_E + C_M, 1 + 0 * N
        if C == 0:
            return 0 * N, 0
        if C < P_E and C_M < P_M * (1 - C_E / P_E):
            return C_E / P_E + self.beta * C_M / P_M, 0
        if C < P_E:
            return every_age * C / P_E, 0
        if C < P_T:
            return every_age, (C - P_E) / (P_T - P_E)
        return every_age, 1

    def project(
        self,
        K: float,
        catches: Floats,
        capacity: Floats,
        start: float = 1,
        harvest: Harvest = "0+",
        factors: Floats | None = None,
        birth_factors: Floats | None = None,
    ) -> dict[str, Floats]:
        """Every output at the start of each year. `catches` are by year, source and sex.

        Events and process error are yearly factors on the numbers, and on the births.
        """
        N, U = self.per_calf(0, harvest)
        K_D = K * self.density(N, U) / self.sizes(N, U)["1+"].sum()
        if start < 1:  # eqs 14 to 16
            now, f = self.at_density(start)
            F_start = brentq(lambda F: now.f(F, harvest) - f, 0, 0.9, xtol=1e-15)
            N, U = now.per_calf(F_start, harvest)
        scale = start * K_D / self.density(N, U)
        N, U, years = N * scale, U * scale, []
        for t, ((C_E, C_M), relative_K) in enumerate(zip(catches, capacity, strict=True)):
            now, f = self.at_density(self.density(N, U) / (K_D * relative_K))
            f = f if birth_factors is None else min(1, f * birth_factors[t])
            U[:, 0] = 0.5 * f * self.sizes(N, U)["mature"][0]
            years.append(now.outputs(N, U) | {"pregnancy": np.array(f)})
            F_r, F_u = zip(*map(self.exploitation, N, U, C_E, C_M), strict=True)
            N, U = now.grow_older(N, U, np.array(F_r), np.array(F_u)[:, None])
            N, U = (N, U) if factors is None else (N * factors[t], U * factors[t])
        return {name: np.array([year[name] for year in years]) for name in years[0]}

    def outputs(self, N: Floats, U: Floats) -> dict[str, Floats]:
        sizes, P_E = self.sizes(N, U), N.sum()
        survivors = self.grow_older(N, 0 * U, 0 * N, 0 * U)[0].sum()
        next_year = self.grow_older(N, U, 0 * N, 0 * U)[0].sum()
        return {name: by_sex.sum() for name, by_sex in sizes.items()} | {
            "0+": (N + U).sum(),
            "mature_females": sizes["mature"][0],
            "recruited_females": sizes["recruited"][0],
            "recruited_males": sizes["recruited"][1],
            "calves": U[:, 0].sum(),
            "replacement_yield": P_E / max(survivors, 1e-300) * (next_year - P_E),  # eq. 22
            "at_age": (N + U).sum(0),
        }
