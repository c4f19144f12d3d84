"""The consequences of each of several removals, for a decision table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rorqual.analyses.projection.method.future import Outset, unfold
from rorqual.analyses.projection.method.goal import Goal, largest_removal
from rorqual.analyses.projection.method.removals import Kind, Regime
from rorqual.kernels.arrays import Floats
from rorqual.runtime.parallel import run_batches

LEVELS = {"median": 0.5, "q5": 0.05, "q95": 0.95}
_FALL = 1 - 1e-6  # a smaller change is no decline


@dataclass(frozen=True, eq=False)
class Choice:
    """The `amounts` of one `kind` of removal to compare; the rest of the `regime` holds in all."""

    regime: Regime
    kind: Kind
    amounts: Sequence[float | Floats]
    years: int
    goal: Goal


@dataclass(frozen=True, eq=False)
class Outcome:
    """`by_year` has a value for the outset and each later year; the others, one for each draw."""

    amount: float | Floats
    by_year: dict[str, Floats]
    final_abundance: Floats
    years_to_recovery: Floats  # infinite if the level is never reached


@dataclass(frozen=True, eq=False)
class Decision:
    """`outcomes` open with that of no removal. `largest` is as `largest_removal` returns it."""

    outset: Outset
    choice: Choice
    outcomes: list[Outcome]
    largest: float | None
    at_largest: Outcome | None


def decide(outset: Outset, choice: Choice, seed: int, threads: int | None) -> Decision:
    def follow(amount: float | Floats) -> Outcome:
        return _follow(outset, choice, amount, seed)

    amounts = [0.0, *(a for a in choice.amounts if isinstance(a, np.ndarray) or a > 0)]
    outcomes = list(run_batches(follow, amounts, threads=threads, description="Projecting"))
    largest = largest_removal(outset, choice.regime, choice.kind, choice.goal, seed)
    at_largest = follow(largest) if largest is not None and largest < np.inf else None
    return Decision(outset, choice, outcomes, largest, at_largest)


def _follow(outset: Outset, choice: Choice, amount: float | Floats, seed: int) -> Outcome:
    regime = choice.regime.with_amount(choice.kind, amount)
    first = now = outset.herd.size()
    recovered, rows = np.full(first.size, np.inf), []
    for year, status in enumerate(unfold(outset, regime, choice.years, seed)):
        now, reached = status.abundance, choice.goal.is_reached(status)
        recovered[reached & (recovered > year)] = year
        row = {
            f"{name}_{level}": value
            for name, values in (("abundance", now), ("depletion", status.depletion))
            for level, value in zip(LEVELS, np.quantile(values, [*LEVELS.values()]), strict=True)
        }
        chances = {
            "above_msyl": replace(choice.goal, level=None).is_reached(status),
            "at_goal": reached,
            "decline": now < first * _FALL,
            "extinction": now == 0,
        }
        row |= {f"{name}_probability": flags.mean() for name, flags in chances.items()}
        rows.append(row | {"catch": status.catch.mean(), "bycatch": status.bycatch.mean()})
    by_year = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    for taken in ("catch", "bycatch"):  # to the year in which they were taken
        by_year[taken] = np.append(by_year[taken][1:], np.nan)
    return Outcome(amount, by_year, now, recovered)
