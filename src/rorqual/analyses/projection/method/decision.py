"""The consequences of each of several removals, for a decision table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rorqual.analyses.projection.method.future import Future, Outset
from rorqual.analyses.projection.method.goal import Goal, Search, largest_removal
from rorqual.analyses.projection.method.removals import Kind, Regime
from rorqual.kernels.arrays import Floats
from rorqual.population.components import Output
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
    components: Mapping[str, Output] = field(default_factory=dict)  # to report, by name

    @property
    def other_kind(self) -> Kind:
        return "bycatch" if self.kind == "catch" else "catch"


@dataclass(frozen=True, eq=False)
class Outcome:
    """`by_year` has a value for the outset and each later year; other arrays, one for each draw.

    The rest are shares of the draws: those in which each kind of removal fell short in some year,
    that overshot, and that died out by overshooting.
    """

    amount: float | Floats
    by_year: dict[str, Floats]
    final_abundance: Floats
    years_to_recovery: Floats  # infinite if the level is never reached
    failures: int  # the draws that miss the goal, or fall short of the amount before then
    shortfall: dict[Kind, float]
    overshot: float
    lost_to_overshoot: float


@dataclass(frozen=True, eq=False)
class Decision:
    """`outcomes` open with that of no removal."""

    outset: Outset
    choice: Choice
    outcomes: list[Outcome]
    search: Search
    at_largest: Outcome | None

    @property
    def largest(self) -> float | None:
        return self.search.largest

    @property
    def has_chance(self) -> bool:
        return len(self.outset) > 1

    def is_taken_in_full(self, outcome: Outcome, kind: Kind) -> bool:
        """With as good a chance as the goal asks for."""
        draws = len(self.outset)
        return round(outcome.shortfall[kind] * draws) <= self.choice.goal.may_fail(draws)


def decide(outset: Outset, choice: Choice, threads: int | None) -> Decision:
    def work(amount: float | Floats | None) -> Any:
        return _at_largest(outset, choice) if amount is None else _follow(outset, choice, amount)

    amounts = [0.0, *(a for a in choice.amounts if isinstance(a, np.ndarray) or a > 0)]
    largest, *outcomes = run_batches(
        work, [None, *amounts], threads=threads, description="Projecting"
    )
    return Decision(outset, choice, outcomes, *largest)


def _at_largest(outset: Outset, choice: Choice) -> tuple[Search, Outcome | None]:
    """A draw that overshoots may fail under one removal and pass under a larger one. That can
    mislead the quicker search, so its answer is checked."""
    for narrowing in (True, False):
        search = largest_removal(
            outset, choice.regime, choice.kind, choice.goal, narrowing=narrowing
        )
        if search.largest is None or search.largest == np.inf:
            return search, None
        outcome = _follow(outset, choice, search.largest)
        if outcome.failures <= choice.goal.may_fail(len(outset)):
            break
    return search, outcome


def yearly_quantiles(name: str, values: Floats) -> dict[str, Floats]:
    """Those of `np.quantile` along each row, by a sort, which is several times as quick."""
    ordered, found = np.sort(values, axis=1), {}
    for level, probability in LEVELS.items():
        below, share = divmod(probability * (values.shape[1] - 1), 1)
        low, high = ordered[:, int(below)], ordered[:, int(below) + (share > 0)]
        found[f"{name}_{level}"] = low + share * (high - low)
    return found


def _follow(outset: Outset, choice: Choice, amount: float | Floats) -> Outcome:
    regime = choice.regime.with_amount(choice.kind, amount)
    future = Future(outset, regime, list(choice.components.values()))
    first = outset.abundance
    recovered, spans, year = np.full(first.size, np.inf), [], 0
    for status in future.unfold(choice.years):
        reached = choice.goal.is_reached(status)
        waited = np.where(reached.any(axis=0), year + reached.argmax(axis=0), np.inf)
        if year <= choice.goal.years < year + len(reached):
            at_goal = reached[choice.goal.years - year]
        recovered, year = np.minimum(recovered, waited), year + len(reached)
        chances = {
            "above_msyl": replace(choice.goal, level=None).is_reached(status),
            "at_goal": reached,
            "decline": status.abundance < first * _FALL,
            "extinction": status.abundance == 0,
        }
        spans.append(
            yearly_quantiles("abundance", status.abundance)
            | yearly_quantiles("depletion", status.depletion)
            | {f"{name}_probability": flags.mean(axis=1) for name, flags in chances.items()}
            | {"catch": status.catch.mean(axis=1), "bycatch": status.bycatch.mean(axis=1)}
        )
        for name, sizes in zip(choice.components, status.components, strict=True):
            spans[-1] |= yearly_quantiles(name, sizes)
    by_year = {name: np.concatenate([span[name] for span in spans]) for name in spans[0]}
    kinds: tuple[Kind, Kind] = ("catch", "bycatch")
    for kind in kinds:  # to the year in which they were taken
        by_year[kind] = np.roll(by_year[kind], -1)
    return Outcome(
        amount,
        by_year,
        future.now().abundance[0].copy(),
        recovered,
        int((~at_goal | future.has_fallen_short(choice.kind, choice.goal.years)).sum()),
        {kind: float(future.has_fallen_short(kind).mean()) for kind in kinds},
        float(future.has_met("overshot").mean()),
        float(future.has_met("lost_to_overshoot").mean()),
    )
