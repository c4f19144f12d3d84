"""A recovery goal, and the largest steady removal that meets it."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from rorqual.analyses.projection.method.future import Future, Outset, Status
from rorqual.analyses.projection.method.removals import Kind, Regime
from rorqual.kernels.arrays import Flags

_ROUNDING = 1e-9
_PRECISION = 1e-4  # of the largest removal, relative to itself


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


def largest_removal(outset: Outset, regime: Regime, kind: Kind, goal: Goal) -> float | None:
    """The greatest constant amount of one kind that meets the goal; None if even zero fails.

    A draw counts only if it gives that amount in full, year after year. The amount is infinite if
    a rate that takes all that is available meets the goal.
    """

    def passes(stocks: Outset, amount: float) -> Flags:
        future = Future(stocks, regime.with_amount(kind, amount))
        return np.asarray(
            goal.is_reached(future.skip(goal.years))[0] & ~future.has_fallen_short(kind)
        )

    is_rate, may_fail = regime.removal(kind).is_rate, goal.may_fail(len(outset))
    everything = 1.0 if is_rate else max(float(outset.abundance.max()), 1.0)

    def bisect(narrowing: bool) -> float | None:
        """`narrowing` follows only the draws that pass at the low end and fail at the high one."""
        low, high, amount = 0.0, np.inf, 0.0
        undecided, spare = outset, may_fail
        while high - low > _PRECISION * low + _ROUNDING * everything:
            passed = passes(undecided, amount)
            failures = int((~passed).sum())
            is_met = failures <= spare
            if (is_met and is_rate and amount >= 1) or not (is_met or amount):
                return np.inf if is_met else None
            low, high = (amount, high) if is_met else (low, amount)
            if narrowing and 0 < failures < passed.size:
                undecided = undecided.take(np.flatnonzero(passed == is_met))
                spare -= failures * is_met
            amount = (low + high) / 2 if high < np.inf else (3 * low or 0.01 * everything)
            amount = min(amount, 1.0) if is_rate else amount
        return low

    # A draw that overshoots can fail under one removal and pass under a larger one.
    found = bisect(narrowing=True)
    is_sure = not found or found == np.inf or (~passes(outset, found)).sum() <= may_fail
    return found if is_sure else bisect(narrowing=False)
