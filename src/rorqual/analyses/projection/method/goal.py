"""A recovery goal, and the largest steady removal that meets it."""

from collections import deque
from dataclasses import dataclass
from functools import cache
from math import ceil

import numpy as np

from rorqual.analyses.projection.method.future import Outset, Status, unfold
from rorqual.analyses.projection.method.removals import Kind, Regime
from rorqual.kernels.arrays import Flags, Floats
from rorqual.runtime.progress import progress

_ROUNDING = 1e-9
_PRECISION = 1e-4  # of the largest removal, relative to itself


@dataclass(frozen=True)
class Goal:
    """To be at `level` of K or above after `years`, with `probability`. No level means MSYL."""

    level: float | None
    years: int
    probability: float

    def attainment(self, status: Status) -> Floats:
        """One or more for a draw at the level."""
        over_level = status.over_msyl if self.level is None else status.depletion / self.level
        return over_level + _ROUNDING

    def is_reached(self, status: Status) -> Flags:
        return self.attainment(status) >= 1


def largest_removal(
    outset: Outset, regime: Regime, kind: Kind, goal: Goal, seed: int
) -> float | None:
    """The greatest constant amount of one kind that meets the goal; None if even zero fails.

    It is infinite if taking all that is available each year meets the goal.
    """
    from scipy.optimize import brentq

    draws = outset.herd.K.size
    may_fail = draws - ceil(goal.probability * draws - _ROUNDING)

    @cache
    def margin(amount: float) -> float:
        (last,) = deque(unfold(outset, regime.with_amount(kind, amount), goal.years, seed), 1)
        task.advance()
        return float(np.partition(goal.attainment(last), may_fail)[may_fail]) - 1

    everything = 1.0 if regime.removal(kind).is_rate else float(outset.herd.size().max())
    with progress("Searching for the largest removal") as task:
        if margin(0.0) < 0:
            return None
        low, high = 0.0, 0.01 * everything
        while margin(high) >= 0:
            if high > 10 * everything:
                return np.inf
            low, high = high, 3 * high
        floor = _ROUNDING * everything
        root: float = brentq(margin, low, high, xtol=floor, rtol=_PRECISION)
    return max(root * (1 - _PRECISION) - floor, 0.0)  # the side of the root that meets the goal
