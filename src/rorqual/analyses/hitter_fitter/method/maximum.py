"""The search for the maximum of the likelihood."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.posterior import with_first_guess
from rorqual.analyses.assessment.method.single_estimates import Minimum
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.hitter_fitter.method.held_values import held_values
from rorqual.analyses.hitter_fitter.method.simplex import Minima, minimise
from rorqual.analyses.hitter_fitter.method.surface import (
    NEAR_A_BOUND,
    NEG_LOG_LIK,
    Surface,
    neighbours,
)
from rorqual.errors import InputError
from rorqual.kernels.arrays import Floats
from rorqual.population.faults import EXPLANATIONS, REMEDIES, Fault
from rorqual.runtime.parallel import random_generator
from rorqual.spelling import Option

SAME_FIT = 1e-3  # in −ln L

_CANDIDATES = 4096
_MOST_ROUNDS = 50
_START_STREAM = 11
_SAME_ROOT = 1e-4


class Bound(NamedTuple):
    """An estimate that can go no further. `reason` is None at the end of the range searched."""

    parameter: str
    side: str
    reason: str | None


@dataclass(frozen=True, eq=False)
class Maximum:
    """`starts` holds where each search ended, best first."""

    surface: Surface
    held: dict[str, float]
    starts: Minima

    @property
    def model(self) -> StockModel:
        return self.surface.model

    @property
    def point(self) -> Floats:
        """Of shape (1, parameters)."""
        return self.starts.points[:1]

    @property
    def neg_log_lik(self) -> float:
        return float(self.starts.values[0])

    @property
    def converged(self) -> bool:
        return bool(self.starts.converged[0])

    @property
    def agreeing(self) -> int:
        """How many searches fitted as well as the best."""
        return int((self.starts.values < self.neg_log_lik + SAME_FIT).sum())

    @cached_property
    def solution(self) -> Solution:
        return self.surface.solve(self.point)

    @cached_property
    def estimates(self) -> dict[str, float]:
        """Every quantity that the fit determines or derives."""
        found = self.surface.quantities(self.point, converted=True)
        return {name: float(value[0]) for name, value in found.items() if name != NEG_LOG_LIK}

    @cached_property
    def roots(self) -> Solution:
        """Every starting size that hits the estimated abundance."""
        if self.model.target is None:
            return self.solution
        return self.model.solve_for_every_root(self.solution.values, 1)

    @cached_property
    def bounds(self) -> list[Bound]:
        blocked = self.surface.blocked(np.zeros(1, dtype=np.int64), self.point)[0]
        found = []
        for place, side in zip(*np.nonzero(blocked), strict=True):
            beside, fault = (
                neighbours(self.point)[:, place, side],
                self.surface.space.faults[place, side],
            )
            reason = EXPLANATIONS.get(Fault(fault))
            if 0 <= beside[0, place] <= 1:
                fault = self.surface.solve(beside).project([])[0].faults[0]
                reason = EXPLANATIONS[Fault(fault)] if fault else "the data rule the stock out"
            found.append(Bound(self.surface.space.names[place], ("lower", "upper")[side], reason))
        return found

    def other_optima(self, within: float, most: int) -> Floats:
        """The ends of searches that fitted worse than the best, by less than `within`."""
        rises = self.starts.values - self.neg_log_lik
        is_new = np.diff(rises, prepend=0) > 10 * SAME_FIT
        return self.starts.points[is_new & (rises < within) & self.starts.converged][:most]


def maximise(model: StockModel, estimated: Sequence[str], starts: int, seed: int) -> Maximum:
    """Estimate some parameters, and hold the others that have priors at their medians."""
    check_fittable(model, estimated)
    held = held_values(model, [name for name in model.priors if name not in estimated])
    fitted = replace(model, parameters={**model.parameters, **held}, first_guess=None)
    found = _search(Surface(with_first_guess(fitted, 0)), held, starts, seed)
    roots, taken = found.roots, found.solution
    if len(roots) > 1 and (roots.K * roots.start).min() < taken.K * taken.start * (1 - _SAME_ROOT):
        return _search(Surface(replace(fitted, always_scans=True)), held, starts, seed)
    return found


def check_fittable(model: StockModel, estimated: Sequence[str]) -> None:
    if all(isinstance(term, Minimum) for term in model.data.values()):
        raise InputError("there are no data to fit. Add a survey estimate, or use `rorqual hit`.")
    if not estimated:
        raise InputError(
            "there is nothing to estimate. Give K or abundance a prior, whose bounds the search "
            f"keeps to, or name other parameters with {Option('estimate')}.",
            setting="estimate",
        )


def refined(found: Maximum, point: Floats) -> Maximum:
    """With one more search, from a point that fits better."""
    more = minimise(found.surface, point[None])
    joined = (np.concatenate(parts) for parts in zip(found.starts, more, strict=True))
    return Maximum(found.surface, found.held, _best_first(Minima(*joined)))


def _search(surface: Surface, held: dict[str, float], starts: int, seed: int) -> Maximum:
    ends = minimise(surface, _starting_points(surface, starts, seed))
    # The angles of the search only approach a bound, so put on it those that have come so close.
    rounded = np.rint(ends.points)
    rounded = np.where(np.abs(ends.points - rounded) < NEAR_A_BOUND, rounded, ends.points)
    values = surface(np.arange(len(rounded)), rounded)
    no_worse = values <= ends.values + 1e-6
    ends.points[no_worse], ends.values[no_worse] = rounded[no_worse], values[no_worse]
    return Maximum(surface, held, _best_first(ends))


def _best_first(ends: Minima) -> Minima:
    order = np.argsort(ends.values + 0.1 * SAME_FIT * ~ends.converged, kind="stable")
    return Minima(ends.points[order], ends.values[order], ends.converged[order])


def _starting_points(surface: Surface, starts: int, seed: int) -> Floats:
    """Half are the best of many possible points, and half are taken from them at random."""
    model, rng = surface.model, random_generator(seed, _START_STREAM)
    points, values = np.empty((0, len(model.priors))), np.empty(0)
    for _ in range(_MOST_ROUNDS):
        unit = rng.uniform(1e-9, 1 - 1e-9, (_CANDIDATES, len(model.priors)))
        drawn = model.values_at(unit.T)
        tried = surface.space.points(np.transpose([drawn[name] for name in model.priors]))
        tried[::2] = unit[::2]  # the data may point far from the priors
        found = surface(np.zeros(len(tried), dtype=np.int64), tried)
        points = np.concatenate([points, tried[np.isfinite(found)]])
        values = np.concatenate([values, found[np.isfinite(found)]])
        if values.size >= starts:
            break
    if not values.size:
        raise InputError(_why_impossible(surface.solve(tried).project([])[0]))
    best = np.argsort(values, kind="stable")[: (starts + 1) // 2]
    others = np.setdiff1d(np.arange(values.size), best)[: starts // 2]
    return np.asarray(points[np.concatenate([best, others])])


def _why_impossible(solution: Solution) -> str:
    if len(solution):
        return (
            "the data rule out every possible stock within the bounds. Check any lower bound on "
            "abundance, and widen the priors."
        )
    fault = Fault(int(np.bincount(solution.faults).argmax()))
    return (
        f"no values within the bounds describe a possible stock: mostly, {EXPLANATIONS[fault]}. "
        f"{REMEDIES[fault]}"
    )
