"""Drawing one batch and weighing it. A batch's numbers depend only on its seed and its place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

import numpy as np

from rorqual.errors import InputError
from rorqual.estimation.sampling.proposal import Proposal
from rorqual.kernels.arrays import Floats, Integers, PerDraw
from rorqual.kernels.normal import normal_probabilities
from rorqual.runtime.parallel import random_generator

_PRACTICE_DRAWS = 1600
_EDGE = 2.0**-53  # uniform numbers stay this far inside (0, 1), where every prior is finite


class Evaluation(NamedTuple):
    """`faults` covers every draw; the rest covers the feasible ones, whose places are `draws`.

    A problem that moves the uniform numbers before it uses them gives, for every draw, the log
    Jacobian of that move as `log_stretch`. One whose prior is not quite the uniform gives the log
    of their ratio, up to a constant, as `log_tilt`.
    """

    faults: Integers
    draws: Integers
    log_likelihood: Floats
    quantities: Mapping[str, PerDraw]
    log_stretch: Floats | None = None
    log_tilt: Floats | None = None


class Problem(Protocol):
    """A posterior over the unit cube, on which the prior is uniform."""

    @property
    def names(self) -> Sequence[str]:
        """One for each dimension."""

    @property
    def batch_size(self) -> int:
        """How many draws may be evaluated at once."""

    def evaluate(self, unit: Floats, rng: np.random.Generator, with_quantities: bool) -> Evaluation:
        """`unit` has the shape (dimensions, draws).

        The likelihood may be a random estimate, if its mean is right. A quantity whose name begins
        with an underscore is kept with its draw, but not summarised.
        """

    def practised_on(self, unit: Floats, rng: np.random.Generator) -> Self:
        """The same problem, which may have learnt to evaluate draws like these more quickly."""

    def explain(self, faults: Mapping[int, float]) -> str:
        """Why draws were infeasible, from the share with each fault."""


class Batch(NamedTuple):
    """`log_ratio` is ln(prior / proposal) for every draw."""

    unit: Floats
    log_ratio: Floats
    evaluation: Evaluation


@dataclass(frozen=True)
class Stream:
    """Draws from a proposal, or from the prior itself if that is None."""

    problem: Problem
    proposal: Proposal | None
    seed: int
    stage: int

    def plan(self, draws: int) -> list[tuple[int, int]]:
        """Numbered batches of nearly equal size; an even count of them keeps two threads busy."""
        count = min(2 * -(-draws // (2 * self.problem.batch_size)), draws)
        return [(number, (draws + number) // count) for number in range(count)]

    def draw(self, place: tuple[int, int], *, with_quantities: bool) -> Batch:
        number, count = place
        rng = random_generator(self.seed, self.stage, number)
        unit, log_ratio = self._points(count, rng)
        evaluation = self.problem.evaluate(unit, rng, with_quantities)
        if not (evaluation.log_likelihood < np.inf).all():
            raise InputError(
                "the log-likelihood was NaN or +inf for some draws. "
                "A likelihood term must give a number, or -inf to rule a draw out."
            )
        for factor in (evaluation.log_stretch, evaluation.log_tilt):
            if factor is not None:
                log_ratio += factor
        return Batch(unit, log_ratio, evaluation)

    def practised(self) -> Problem:
        """Its problem, after practice on draws that are then discarded."""
        rng = random_generator(self.seed, self.stage)
        unit = self._points(_PRACTICE_DRAWS, rng)[0]
        return self.problem.practised_on(rng.permutation(unit, axis=1), rng)

    def _points(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        if self.proposal is None:
            unit, log_ratio = rng.random((len(self.problem.names), count)), np.zeros(count)
        else:
            scores = self.proposal.draw(count, rng)
            unit, log_ratio = normal_probabilities(scores), self.proposal.log_prior_ratio(scores)
        return np.clip(unit, _EDGE, 1 - _EDGE, out=unit), log_ratio
