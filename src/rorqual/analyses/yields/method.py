"""What a stock yields, and how it breeds, at equilibrium under each harvest rate (Punt 1999)."""

from dataclasses import dataclass, replace

import numpy as np

from rorqual.analyses.assessment.method.biology import AgeStructuredBiology, Biology
from rorqual.analyses.assessment.method.prior_stocks import impossible
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.roots import find_roots
from rorqual.population.age_structured import AgeStructured
from rorqual.population.components import Component
from rorqual.population.equilibrium import msy_conditions
from rorqual.population.faults import Fault, beyond_mortality
from rorqual.population.life_history import LAST_JUVENILE_AGE
from rorqual.population.logistic import Logistic
from rorqual.population.projection import Dynamics

_DENSITIES = np.linspace(1, 0, 201)
_PRODUCTIVITY = ("msyr", "max_growth_rate", "max_pregnancy_rate", "min_calving_interval")


@dataclass(frozen=True, eq=False)
class Equilibria:
    """By harvest rate: the yield over K, and each component and "calves" over its size at K."""

    rate: Floats
    yield_over_K: Floats
    depletion: dict[str, Floats]


@dataclass(frozen=True, eq=False)
class YieldCurve:
    """`peak` holds NaN if yield still rises when the whole component is taken each year."""

    harvest: Component
    curve: Equilibria
    peak: Equilibria


@dataclass(frozen=True, eq=False)
class YieldCase:
    """One stock, the parameters that made it, and its curves."""

    values: dict[str, float]
    stock: Dynamics
    curves: list[YieldCurve]


def yield_case(biology: Biology, values: dict[str, float], which: str = "these") -> YieldCase:
    """`which` names the values in the error, should no stock have them."""
    stock = biology.stocks(values, 1)
    solves_survival = not values.keys().isdisjoint(_PRODUCTIVITY[2:])
    lacks_shape = stock.faults[0] == Fault.NO_SHAPE and {"msyr", "msyl"} <= values.keys()
    if lacks_shape and isinstance(stock, AgeStructured) and not solves_survival:
        stock = _with_negative_z(stock, values["msyr"], values["msyl"])
    if stock.faults[0] == Fault.TOO_PRODUCTIVE and isinstance(biology, AgeStructuredBiology):
        name, largest = biology.productivity_bound(values, 1)
        raise InputError(
            f"parameters: no stock can have {which}: {beyond_mortality(name, largest[0])} Lower it."
        )
    if stock.faults.any():
        raise impossible(stock.faults, which)
    return YieldCase(values, stock, _curves(stock))


def _with_negative_z(stock: AgeStructured, msyr: float, msyl: float) -> AgeStructured:
    """Fig. 2 of Punt (1999) needs z and A below zero, which no assessment accepts.

    The pregnancy rate then has no ceiling as the stock empties, but eqs 16 and 21 still hold.
    """
    if stock.life.structure.on_mortality:
        return stock
    at = msy_conditions(stock.life, msyr, stock.msyr_component, msyl, stock.msyl_component)
    density = msyl * at.density_over_msyl

    def miss(_: Integers, log_rest: Floats) -> Floats:
        """In ln(1 + z c), for which density^z (1 + z c) = 1."""
        return np.asarray(-log_rest * at.curvature / np.expm1(log_rest) - np.log(density))

    log_rest = find_roots(miss, np.array([-0.5]), -20.0, -1e-9, stride=0.5, tolerance=1e-12)
    if not (at.curvature[0] > 0 and log_rest[0] < 0):
        return stock
    return replace(
        stock,
        pregnancy_at_K=at.pregnancy_at_K,
        resilience=at.compensation * (1 + 1 / np.expm1(log_rest)),
        z=np.expm1(log_rest) / at.curvature,
        msyl=np.array([msyl]),
        msy_if_sexes_alike=msyr * density * at.harvested_over_density,
        faults=np.zeros_like(stock.faults),
    )


def freed_for_msyr(case: YieldCase) -> dict[str, float]:
    """The parameters without those that fix productivity, and with survival kept as it came out."""
    kept = {name: value for name, value in case.values.items() if name not in _PRODUCTIVITY}
    if isinstance(case.stock, AgeStructured) and case.stock.life.table[LAST_JUVENILE_AGE, 0] >= 0:
        kept["juvenile_survival"] = float(case.stock.life.calf_survival[0])
    return kept


def _curves(stock: Dynamics) -> list[YieldCurve]:
    """One curve for each distinct way to harvest a batch of one stock."""
    if isinstance(stock, Logistic):
        return [YieldCurve("1+", _logistic(stock, _DENSITIES), _logistic(stock, stock.msyl))]
    assert isinstance(stock, AgeStructured)
    harvests: list[Component] = ["mature", "1+"]
    if stock.life.ages.all_recruited > 1 or stock.msyr_component == "recruited":
        harvests.insert(1, "recruited")
    return [_age_structured(stock, harvest) for harvest in harvests]


def _logistic(stock: Logistic, depletion: Floats) -> Equilibria:
    rate = stock.growth_rate * (1 - depletion**stock.z)
    return Equilibria(rate, rate * depletion, {"1+": depletion})


def _age_structured(stock: AgeStructured, harvest: Component) -> YieldCurve:
    def copies(count: int) -> AgeStructured:
        return stock.take(np.zeros(count, dtype=np.int64))

    def under(rates: Floats) -> Equilibria:
        stocks = copies(rates.size)
        return Equilibria(
            rates, stocks.lasting_yield(rates, harvest), stocks.equilibrium(rates, harvest)
        )

    # Even steps in density draw the steep side of the curve as finely as the flat one.
    densities = _DENSITIES[1:] if stock.z[0] > 0 else _DENSITIES[1:-1]
    rates = np.r_[0.0, copies(densities.size).rate_at(densities, harvest)]
    curve = under(rates[rates <= 1])
    top = int(curve.yield_over_K.argmax())
    if top == curve.rate.size - 1:
        return YieldCurve(harvest, curve, _undefined(under(np.zeros(1))))
    if stock.z[0] > 0:
        return YieldCurve(harvest, curve, under(stock.msy_on(harvest, harvest)[0]))
    from scipy.optimize import minimize_scalar

    best = minimize_scalar(
        lambda rate: -under(np.array([rate])).yield_over_K[0], tuple(curve.rate[top - 1 : top + 2])
    )
    return YieldCurve(harvest, curve, under(np.array([best.x])))


def _undefined(like: Equilibria) -> Equilibria:
    nothing = np.full(1, np.nan)
    return Equilibria(nothing, nothing, dict.fromkeys(like.depletion, nothing))
