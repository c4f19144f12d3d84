"""The tests that the trend analyses share, and stepwise choice among terms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import fdtrc

from rorqual.analyses.surveys.method.strata import Term
from rorqual.kernels.arrays import Floats


@dataclass(frozen=True)
class FTest:
    f: float
    df: float
    error_df: float

    @property
    def p(self) -> float:
        return float(fdtrc(self.df, self.error_df, max(self.f, 0.0)))


@dataclass(frozen=True)
class Correlation:
    """Pearson's r among `n` pairs, with its two-sided p."""

    r: float
    n: int

    @property
    def p(self) -> float:
        unexplained = 1 - self.r**2
        if unexplained <= 0:
            return 0.0
        return FTest((self.n - 2) * self.r**2 / unexplained, 1, self.n - 2).p


@dataclass(frozen=True)
class Step:
    action: str  # "add" or "drop"
    term: Term
    p: float


def correlate(first: Floats, second: Floats) -> Correlation | None:
    """None if there are fewer than three pairs, or either series is constant."""
    if first.size < 3 or any(np.ptp(x) <= 1e-12 * np.abs(x).max() for x in (first, second)):
        return None
    return Correlation(float(np.corrcoef(first, second)[0, 1]), first.size)


def choose_stepwise(
    main_effects: Sequence[Term], p_of: Callable[[Term, list[Term]], float], threshold: float
) -> tuple[list[Term], list[Step]]:
    """Add the term of least p while that is below `threshold`, and drop any that rise above it.

    `p_of(term, others)` tests a term beside the others. An interaction is offered only when both
    of its parts are in, and holds them in while it stays.
    """
    chosen: list[Term] = []
    steps: list[Step] = []
    visited: set[frozenset[Term]] = set()
    while frozenset(chosen) not in visited:
        visited.add(frozenset(chosen))
        parts = [term for term in main_effects if term in chosen]
        offered = [*main_effects, *(first + second for first, second in combinations(parts, 2))]
        held = {(name,) for term in chosen if len(term) > 1 for name in term}
        leaving = {
            term: p_of(term, [other for other in chosen if other != term])
            for term in chosen
            if term not in held
        }
        if leaving and max(leaving.values()) > threshold:
            term = max(leaving, key=leaving.__getitem__)
            chosen.remove(term)
            steps.append(Step("drop", term, leaving[term]))
            continue
        entering = {term: p_of(term, chosen) for term in offered if term not in chosen}
        if entering and min(entering.values()) < threshold:
            term = min(entering, key=entering.__getitem__)
            chosen.append(term)
            steps.append(Step("add", term, entering[term]))
    return chosen, steps
