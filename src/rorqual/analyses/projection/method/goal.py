"""A recovery goal, and the largest steady removal that meets it."""

from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

import numpy as np

from rorqual.analyses.projection.method.future import Future, Outset, Status
from rorqual.analyses.projection.method.removals import Kind, Regime
from rorqual.kernels.arrays import Flags

_ROUNDING = 1e-9
_PRECISION = 1e-4  # of the largest removal, relative to itself
_FIRST_TRY = 0.01  # as a share of the stock


@dataclass(frozen=True)
class Goal:
    """To be at `level` of K or above after `years`, with `probability`. No level means MSYL."""

    level: float | None
    years: int
    probability: float

    def is_reached(self, status: Status) -> Flags:
        over_level = status.over_msyl if self.level is None else status.depletion / self.level
        return over_level + _ROUNDING >= 1

    def may_fail(self, draws: int) -> int:
        return draws - ceil(self.probability * draws - _ROUNDING)


class Search(NamedTuple):
    """`failing` is the share of the draws that failed at each amount tried."""

    largest: float | None
    failing: dict[float, float]

    def error(self, probability: float, effective_draws: float) -> float:
        """The Monte Carlo error of `largest`: that of the chance, carried to the amounts."""
        spread = (probability * (1 - probability) / effective_draws) ** 0.5
        amounts = sorted(self.failing)
        shares = np.maximum.accumulate([self.failing[amount] for amount in amounts])
        low, high = np.interp(1 - probability + np.array([-spread, spread]), shares, amounts)
        return float(high - low) / 2


def largest_removal(
    outset: Outset, regime: Regime, kind: Kind, goal: Goal, *, narrowing: bool
) -> Search:
    """The greatest constant amount of one kind that meets the goal; None if even zero fails.

    A draw counts only if it gives that amount in full, year after year. The amount is infinite if
    a rate that takes all that is available meets the goal. With `narrowing`, the bisection follows
    only the draws that it has seen pass at the low end and fail at the high one.
    """
    is_rate, spare = regime.removal(kind).is_rate, goal.may_fail(len(outset))
    everything = 1.0 if is_rate else max(float(outset.abundance.max()), 1.0)
    low, high, amount = None, np.inf, _FIRST_TRY * everything
    draws, may_fail, failing = len(outset), spare, {}
    while low is None or high - low > _PRECISION * low + _ROUNDING * everything:
        future = Future(outset, regime.with_amount(kind, amount))
        passed = goal.is_reached(future.skip(goal.years))[0] & ~future.has_fallen_short(kind)
        failures = int((~passed).sum())
        is_met, failing[amount] = failures <= spare, (failures + may_fail - spare) / draws
        if is_met and is_rate and amount >= 1:
            return Search(np.inf, failing)
        if not (is_met or amount):
            return Search(None, failing)
        low, high = (amount, high) if is_met else (low, amount)
        if narrowing and 0 < failures < passed.size:
            outset, spare = outset.take(np.flatnonzero(passed == is_met)), spare - failures * is_met
        amount = 0.0 if low is None else min((low + high) / 2, 3 * low or high / 2)
        amount = min(amount, 1.0) if is_rate else amount
    return Search(low, failing)
