"""The harvest that just stops a stock's growth, under one pattern (Friday and Smith 2003)."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from rorqual.analyses.selectivity.method.life_cycle import COW, FEMALE, MALE, LifeCycle, cohort
from rorqual.analyses.selectivity.method.patterns import Pattern
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats


@dataclass(frozen=True)
class Take:
    """One year's harvest, as shares of the stock just before it."""

    harvest_fraction: float  # landed
    killed_fraction: float  # landed, and orphans
    impact: float  # 1 - harvest_fraction over that of an unselective harvest
    female_share_killed: float
    female_share_landed: float
    sex_ratio_multiplier: float


@dataclass(frozen=True)
class Outcome:
    """`first_year` is taken from the unharvested structure, `lasting` from the harvested one."""

    pattern: Pattern
    harvest_rate: float  # the paper's alpha: the share taken of the most vulnerable class
    first_year: Take
    lasting: Take
    lasting_numbers: Floats  # by (age, state) before the harvest, summing to one
    transfer: bool


@dataclass(frozen=True)
class _Hunt:
    """The chances of each fate in one season. Those of calves are by the age of the mother."""

    landed: Floats  # by (age, state), calves apart
    calf_landed: Floats
    calf_dies: Floats
    bereaved: float  # share of surviving cows that rejoin the females without a calf


def unselective_fraction(cycle: LifeCycle) -> float:
    """The share that stops growth when every animal is equally likely to be taken."""
    return cycle.growth_rate / (1 + cycle.growth_rate)


def stop_growth(cycle: LifeCycle, pattern: Pattern, *, transfer: bool = True) -> Outcome:
    """Solve for the harvest rate. With `transfer`, cows that lose their calf breed again sooner."""

    def surplus(rate: float) -> float:
        # The dominant eigenvalue is 1 exactly when a surviving calf leaves one surviving calf.
        hunt = _hunt(cycle, pattern, rate, transfer)
        return float(_before_harvest(cycle, hunt)[:, COW] @ (1 - hunt.calf_dies) - 1)

    if not (pattern.females or pattern.cows or pattern.calves):
        raise InputError(
            "this pattern cannot stop growth: it takes no females, and males never limit births "
            "in this model. Make females, cows or calves vulnerable."
        )
    if surplus(1.0) > 0:
        raise InputError(
            "this pattern cannot stop growth: even when all of its most vulnerable class is "
            f"taken, each calf still leaves {surplus(1.0) + 1:.3g} calves. Hunt more ages, or make "
            "females, cows or calves more vulnerable."
        )
    rate = float(brentq(surplus, 0.0, 1.0, xtol=1e-14))
    hunt = _hunt(cycle, pattern, rate, transfer)
    lasting = _before_harvest(cycle, hunt)
    lasting /= lasting.sum()
    first_year = _take(cycle, hunt, cycle.stable_numbers())
    return Outcome(pattern, rate, first_year, _take(cycle, hunt, lasting), lasting, transfer)


def settle(cycle: LifeCycle, outcome: Outcome, years: int) -> tuple[Floats, Floats]:
    """The stock, starting at 1, and the share of it landed, in each year of the same hunt."""
    hunt = _hunt(cycle, outcome.pattern, outcome.harvest_rate, outcome.transfer)
    numbers, sizes, shares = cycle.stable_numbers(), np.empty(years), np.empty(years)
    for year in range(years):
        sizes[year] = numbers.sum()
        shares[year] = _take(cycle, hunt, numbers / sizes[year]).harvest_fraction
        calves = numbers[:, COW] @ (1 - hunt.calf_dies)
        numbers = _survivors(hunt, numbers.reshape(-1, 1)).reshape(numbers.shape)
        numbers[0] = calves * cycle.newborn[0]
        numbers = cycle.next_year(numbers)
    return sizes, shares


def _hunt(cycle: LifeCycle, pattern: Pattern, rate: float, transfer: bool) -> _Hunt:
    rate /= max(pattern.males, pattern.females, pattern.cows, pattern.calves)
    landed = np.zeros_like(cycle.newborn)
    oldest = cycle.rates.last_age if pattern.last_age is None else pattern.last_age
    landed[pattern.first_age : oldest + 1] = pattern.males, pattern.females, pattern.cows
    landed *= rate
    mother = landed[:, COW]
    if pattern.linked:
        return _Hunt(landed, mother, mother, bereaved=0.0)
    alone = rate * pattern.calves
    dies = 1 - (1 - mother) * (1 - alone)
    return _Hunt(landed, np.full_like(mother, alone), dies, bereaved=alone if transfer else 0.0)


def _survivors(hunt: _Hunt, numbers: Floats) -> Floats:
    """The paper's T·S, calves apart, applied to each column of flattened numbers."""
    left = (1 - hunt.landed).reshape(-1, 1) * numbers
    left[FEMALE::3] += hunt.bereaved * left[COW::3]
    left[COW::3] *= 1 - hunt.bereaved
    return np.asarray(left)


def _before_harvest(cycle: LifeCycle, hunt: _Hunt) -> Floats:
    """Numbers at the census when one calf survives each season's hunt."""
    return cycle.next_year(cohort(_survivors(hunt, cycle.ageing), cycle.newborn))


def _tidy(share: float) -> float:
    """Drop the solver's last digits, so that no impact is 0 and an even sex ratio is 0.5."""
    return round(float(share), 12) + 0.0


def _take(cycle: LifeCycle, hunt: _Hunt, numbers: Floats) -> Take:
    older = (hunt.landed * numbers).sum(axis=0)
    landed = older + numbers[:, COW] @ hunt.calf_landed * cycle.newborn[0]
    killed = older + numbers[:, COW] @ hunt.calf_dies * cycle.newborn[0]
    female_share = _tidy(1 - landed[MALE] / landed.sum())
    return Take(
        harvest_fraction=float(landed.sum()),
        killed_fraction=float(killed.sum()),
        impact=_tidy(1 - landed.sum() / unselective_fraction(cycle)),
        female_share_killed=_tidy(1 - killed[MALE] / killed.sum()),
        female_share_landed=female_share,
        sex_ratio_multiplier=0.5 / max(female_share, 0.5),
    )
