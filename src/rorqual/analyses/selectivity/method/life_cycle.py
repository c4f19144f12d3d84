"""The projection matrix of Friday and Smith (2003), by age, sex and reproductive state.

The census follows calving. The model is linear, and males never limit births.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import brentq

from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats

# Numbers are held as (age, state). A "female" has no calf with her and a "cow" has one.
MALE, FEMALE, COW = range(3)
STATES = ("male", "female", "cow")
# Below this, the harvest that stops growth is lost in rounding.
LEAST_GROWTH = 1e-6


@dataclass(frozen=True)
class VitalRates:
    """A life history. The last value of `survival` and of `birth_rate` holds at all later ages.

    `survival` starts at age 0. `birth_rate`, calves of both sexes per female, starts at the first
    calving age. Either it or `growth_rate` may be None, and then follows from the other.
    """

    survival: Sequence[float]
    first_calving_age: int
    last_age: int
    one_year_interval: float  # the chance that a cow survives and calves again the next year
    birth_rate: Sequence[float] | None
    growth_rate: float | None
    female_share_of_births: float = 0.5


@dataclass(frozen=True)
class LifeCycle:
    """The unharvested stock. `ageing` moves the flattened (age, state) classes on one year."""

    rates: VitalRates
    ageing: Floats
    growth_rate: float
    birth_rate: Floats  # by age from 0
    calving_factor: float  # the paper's a: makes up for cows seldom calving twice running

    @property
    def newborn(self) -> Floats:
        """One calf, shared between the sexes."""
        return _newborn(self.rates)

    def stable_numbers(self) -> Floats:
        """The stable distribution, summing to one."""
        numbers = cohort(self.ageing / (1 + self.growth_rate), self.newborn)
        return np.asarray(numbers / numbers.sum())

    @property
    def birth_balance(self) -> float:
        """The Euler-Lotka sum: 1 when the birth rates by themselves give the growth rate."""
        return _replacement(self.rates, self.birth_rate, self.growth_rate)

    def next_year(self, numbers: Floats) -> Floats:
        """The paper's A times `numbers`: ageing, and one calf for each move into a cow class."""
        older = (self.ageing @ numbers.ravel()).reshape(numbers.shape)
        return np.asarray(older + older[:, COW].sum() * self.newborn)


def cohort(ageing: Floats, newborn: Floats) -> Floats:
    """Numbers by (age, state) when `newborn` enter every year. Ageing is strictly triangular."""
    numbers = solve_triangular(
        -ageing, newborn.ravel(), lower=True, unit_diagonal=True, check_finite=False
    )
    return np.asarray(numbers).reshape(newborn.shape)


def build_life_cycle(rates: VitalRates) -> LifeCycle:
    """Find the calving factor at which the matrix grows at the stated rate."""
    survival = _by_age(rates.survival, 0, rates.last_age)
    lowest = survival[rates.first_calving_age : rates.last_age].min()
    if rates.one_year_interval > lowest:
        raise InputError(
            f"one_year_interval: {rates.one_year_interval:g} is above the survival of cows, "
            f"{lowest:g}. It is the chance of surviving and calving again, so lower it."
        )
    birth_rate, growth_rate = _births_and_growth(rates)
    newborn = _newborn(rates)

    def surplus(factor: float) -> float:
        ageing = _ageing(rates, survival, birth_rate, factor)
        return float(cohort(ageing / (1 + growth_rate), newborn)[:, COW].sum() - 1)

    if not (later := birth_rate[rates.first_calving_age + 1 :].max()):
        raise InputError(
            "birth_rate: no female calves after the first calving age. The last value holds at "
            "all later ages, so give a rate above zero for some of them."
        )
    highest = 1 / later
    if surplus(highest) < 0:
        raise InputError(
            f"growth_rate: the stock cannot grow by {growth_rate:.4g} a year unless females "
            "without a calf calve with a probability above 1. Lower the growth or birth rate, or "
            "raise survival or one_year_interval."
        )
    if surplus(0.0) > 0:
        raise InputError(
            f"growth_rate: the stock grows by more than {growth_rate:.4g} a year on the calves of "
            "the first calving age alone. Raise the growth rate, or lower the first birth_rate or "
            "one_year_interval."
        )
    factor = float(brentq(surplus, 0.0, highest, xtol=1e-14))
    ageing = _ageing(rates, survival, birth_rate, factor)
    return LifeCycle(rates, ageing, growth_rate, birth_rate, factor)


def _by_age(values: Sequence[float], first_age: int, last_age: int) -> Floats:
    by_age = np.zeros(last_age + 1)
    by_age[first_age:] = values[-1]
    by_age[first_age : first_age + len(values)] = values
    return by_age


def _newborn(rates: VitalRates) -> Floats:
    newborn = np.zeros((rates.last_age + 1, 3))
    newborn[0, FEMALE] = rates.female_share_of_births
    newborn[0, MALE] = 1 - rates.female_share_of_births
    return newborn


def _replacement(rates: VitalRates, birth_rate: Floats, growth_rate: float) -> float:
    """A newborn female's daughters, each discounted by the growth until her birth."""
    discounted = _by_age(rates.survival, 0, rates.last_age)[:-1] / (1 + growth_rate)
    return float(np.cumprod(discounted) @ birth_rate[1:] * rates.female_share_of_births)


def _births_and_growth(rates: VitalRates) -> tuple[Floats, float]:
    """Whichever of the two is not given solves the Euler-Lotka equation."""
    birth_rate = _by_age(rates.birth_rate or [1.0], rates.first_calving_age, rates.last_age)
    replacement = partial(_replacement, rates, birth_rate)
    if rates.growth_rate is None:
        if replacement(LEAST_GROWTH) <= 1:
            raise InputError(
                f"birth_rate: a newborn female leaves only {replacement(0.0):.3g} daughters, so "
                "the stock does not grow and has no surplus to harvest. Raise the birth rate or "
                "survival."
            )
        return birth_rate, float(brentq(lambda rate: replacement(rate) - 1, 0.0, 1.0, xtol=1e-14))
    if rates.birth_rate is None:
        if replacement(rates.growth_rate) < 1:
            raise InputError(
                f"growth_rate: the stock cannot grow by {rates.growth_rate:.4g} a year even if "
                "every female calves every year. Lower the growth rate, or raise survival."
            )
        birth_rate /= replacement(rates.growth_rate)
    return birth_rate, rates.growth_rate


def _ageing(rates: VitalRates, survival: Floats, birth_rate: Floats, factor: float) -> Floats:
    ages = np.arange(rates.last_age)
    lives, mature = survival[:-1], ages >= rates.first_calving_age
    calves = lives * birth_rate[1:] * np.where(mature, factor, 1.0)
    moves = np.zeros((rates.last_age + 1, 3, rates.last_age + 1, 3))
    moves[ages + 1, MALE, ages, MALE] = lives
    moves[ages + 1, COW, ages, FEMALE] = calves
    moves[ages + 1, FEMALE, ages, FEMALE] = lives - calves
    moves[ages + 1, COW, ages, COW] = mature * rates.one_year_interval
    moves[ages + 1, FEMALE, ages, COW] = mature * (lives - rates.one_year_interval)
    return moves.reshape(3 * (rates.last_age + 1), -1)
