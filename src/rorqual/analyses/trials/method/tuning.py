"""Tuning a rule: the value of one of its parameters at which a statistic meets a target."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from rorqual.analyses.trials.method.area_rules import ConstantCatch, Grounds
from rorqual.analyses.trials.method.design import Strategy, Trial
from rorqual.analyses.trials.method.running import Workers, run_trial
from rorqual.errors import InputError

_RESOLUTION = 1e-4  # of the span searched
_MOST_RUNS = 40


@dataclass(frozen=True, eq=False)
class Goal:
    """`strategy_at(value)` is the strategy being tuned. `where` opens the messages."""

    strategy_at: Callable[[float], Strategy]
    parameter: str
    between: tuple[float, float]
    quantity: str
    statistic: str
    target: float
    where: str


@dataclass(frozen=True, eq=False)
class Tuned:
    """`tried` maps each value run to the statistic that it gave."""

    goal: Goal
    strategy: Strategy
    value: float
    tried: dict[float, float]

    @property
    def achieved(self) -> float:
        return self.tried[self.value]

    @property
    def is_on_target(self) -> bool:
        """False where the statistic jumps across the target, as a share of few replicates does."""
        reach = np.ptp([self.tried[end] for end in self.goal.between])
        return bool(abs(self.achieved - self.goal.target) <= 0.01 * reach)


def quoted_statistics(trial: Trial) -> dict[str, list[str]]:
    """The quantities of one species' trial and their statistics, from a token run of it."""
    grounds = replace(Grounds.lone(), sub_areas=trial.species[0].ocean.sub_areas)
    no_catch = Strategy("", (ConstantCatch({}, grounds, trial.years),))
    (outcome,) = run_trial(
        replace(trial, strategies=(no_catch,), replicates=1), None, None
    ).values()
    return {q: [s for s in found if s != "mcse"] for q, found in outcome.estimates().items()}


def tune(trial: Trial, goal: Goal, workers: Workers | None = None) -> Tuned:
    """Every value meets the same random errors, so the statistic is a smooth function of it."""
    tried: dict[float, float] = {}

    def miss(value: float) -> float:
        if value not in tried:
            alone = replace(trial, strategies=(goal.strategy_at(value),))
            (outcome,) = run_trial(alone, workers, f"Tuning, run {len(tried) + 1}").values()
            tried[value] = outcome.estimates()[goal.quantity][goal.statistic]
        if np.isnan(tried[value]):
            raise InputError(
                f"at {goal.parameter} = {value:g} nothing is caught, so "
                f"{goal.quantity} has no value. Narrow `between`.",
                place=goal.where,
            )
        return tried[value] - goal.target

    low, high = goal.between
    if miss(low) * miss(high) > 0 or tried[low] == tried[high]:
        raise InputError(
            f"the {goal.statistic} of {goal.quantity} is {tried[low]:.4g} at "
            f"{goal.parameter} = {low:g} and {tried[high]:.4g} at {high:g}, so it does not pass "
            f"through the target, {goal.target:g}. Widen `between`, or change the target.",
            place=goal.where,
        )
    brentq(miss, low, high, xtol=_RESOLUTION * (high - low), maxiter=_MOST_RUNS, disp=False)
    value = min(tried, key=lambda value: abs(miss(value)))
    return Tuned(goal, goal.strategy_at(value), value, tried)
