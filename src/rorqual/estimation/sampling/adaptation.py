"""The pilot run: fit a proposal to the posterior, bringing the data in gradually if need be.

Each stage draws from the last proposal, raises the power of the likelihood as far as the weights
bear, and fits the next proposal to them. Pilot draws are then discarded, so the final sample is
plain importance sampling: each draw comes from a distribution that was fixed before it.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from rorqual.errors import InputError
from rorqual.estimation.sampling.batches import Batch, Problem, Stream
from rorqual.estimation.sampling.proposal import Proposal
from rorqual.estimation.sampling.weights import effective_size, normalised, resample
from rorqual.kernels.arrays import Floats
from rorqual.kernels.normal import normal_scores
from rorqual.runtime.parallel import random_generator, run_batches

LONG_RUN = 20_000  # effective draws

_FIRST_DRAWS = 4096
_MOST_DRAWS_IN_A_STAGE = 2_000_000
_MOST_STAGES = 40
_PATIENT_ROUNDS, _GOOD = 7, 0.3
_FAIR = 0.25  # an efficiency from which a long run can refine the proposal as it goes
_REFINING_ROUNDS = 3
_MOST_PARTS = 12
_MOST_FITTED_POINTS = 6000
_FURTHEST_SCORE = 6.0  # a posterior beyond this lies where the prior has a chance of 1e-9

# The prior bounds every weight; the feasible prior serves the summary of the prior; the single
# wide part covers the tails that the close-fitting parts miss.
_GUARD_SHARES = 0.03, 0.08, 0.06
_WIDE_DF, _CLOSE_DF = 4.0, 30.0


class Pilot(NamedTuple):
    guards: tuple[Proposal, ...]  # the prior, the feasible prior and the wide part
    close: Proposal | None
    efficiency: float  # effective draws for each draw, as last seen
    draws: int
    stages: int  # random streams used
    guarding: float = 1.0  # the guards' shares, over the usual

    @property
    def proposal(self) -> Proposal | None:
        if self.close is None:
            return None
        shares = [self.guarding * share for share in _GUARD_SHARES]
        parts = zip([*shares, 1 - sum(shares)], (*self.guards, self.close), strict=True)
        return Proposal.mixed(list(parts))

    def refined_by(self, points: "Points", guarding: float) -> Self:
        """With the close parts moved towards these draws from its proposal.

        `guarding` is what the summary of the prior needs. With half their shares, the guards of a
        long run still get more draws than those of a usual one.
        """
        log_weights = points.log_weights(1.0)
        size = effective_size(log_weights)
        if self.close is None or size < _FAIR * points.draws:
            return self
        close = self.close.refitted(points.scores, normalised(log_weights), _REFINING_ROUNDS)
        return self._replace(close=close, guarding=min(max(guarding, 0.5), 1.0))


NO_PILOT = Pilot((), None, 1.0, 0, 0)


class Points(NamedTuple):
    """The feasible draws of a stage."""

    scores: Floats
    log_ratio: Floats
    log_likelihood: Floats
    draws: int

    @classmethod
    def of(cls, batch: Batch) -> Self:
        kept, log_likelihood = batch.evaluation.draws, batch.evaluation.log_likelihood
        scores = normal_scores(batch.unit.take(kept, axis=1))
        return cls(scores, batch.log_ratio[kept], log_likelihood, batch.log_ratio.size)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        scores, log_ratios, log_likelihoods, draws = zip(*parts, strict=True)
        return cls(np.hstack(scores), np.hstack(log_ratios), np.hstack(log_likelihoods), sum(draws))

    def log_weights(self, power: float) -> Floats:
        # A draw that the data rule out stays ruled out at every power.
        return self.log_ratio + max(power, 1e-300) * self.log_likelihood

    def next_power(self, power: float, least_size: float) -> float:
        wanted = max(least_size, 0.1 * effective_size(self.log_weights(power)))
        if effective_size(self.log_weights(1.0)) >= wanted:
            return 1.0
        low, high = max(power, 1e-30), 1.0
        for _ in range(14):
            middle = (low * high) ** 0.5
            enough = effective_size(self.log_weights(middle)) >= wanted
            low, high = (middle, high) if enough else (low, middle)
        return float(low)


class _Run:
    def __init__(self, problem: Problem, seed: int, threads: int | None) -> None:
        self.problem, self.seed, self.threads = problem, seed, threads
        self.stages = self.draws = 0
        self.least_size = 30.0 + 10 * len(problem.names)

    def gather(self, proposal: Proposal | None, draws: int, power: float) -> Points:
        """Draw until the weights at this power can carry a fit, or the limit is reached."""
        found: list[Points] = []
        faults: Counter[int] = Counter()
        total = 0
        while True:
            stream = Stream(self.problem, proposal, self.seed, self.stages)
            draw = partial(stream.draw, with_quantities=False)
            for batch in run_batches(
                draw, stream.plan(draws), threads=self.threads, description="Pilot run"
            ):
                found.append(Points.of(batch))
                faults.update(dict(enumerate(np.bincount(batch.evaluation.faults).tolist())))
            self.stages, self.draws, total = self.stages + 1, self.draws + draws, total + draws
            points = Points.joined(found)
            size = effective_size(points.log_weights(power))
            if size >= 2 * self.least_size or (size and total >= _MOST_DRAWS_IN_A_STAGE):
                return points
            if total >= _MOST_DRAWS_IN_A_STAGE:
                raise no_weight(self.problem, faults)
            lacking = 2.5 * self.least_size / max(size, 1) - 1
            draws = min(int(total * min(lacking, 7)), _MOST_DRAWS_IN_A_STAGE - total)


def no_weight(problem: Problem, faults: Mapping[int, int]) -> InputError:
    """The error for draws of which none is possible. Fault 0 counts the feasible ones."""
    total = sum(faults.values())
    if faults.get(0):
        return InputError(
            f"the priors and the data cannot meet: the data rule out all {faults[0]:,} feasible "
            f"draws of {total:,}. Check any lower bound on abundance, and widen the priors."
        )
    reasons = problem.explain({fault: count / total for fault, count in faults.items() if count})
    return InputError(f"none of {total:,} draws from the priors is feasible: {reasons}")


def adapt(
    problem: Problem, wanted: float, seed: int, threads: int | None, *, patient: bool = False
) -> Pilot:
    """A proposal good enough to reach `wanted` effective draws cheaply.

    A `patient` pilot goes on fitting, with heavy tails, to find the far end of a long thin ridge.
    """
    run, dimension = _Run(problem, seed, threads), len(problem.names)
    rng = random_generator(seed)
    points = run.gather(None, _FIRST_DRAWS, 0.0)
    power, draws, efficiency = 0.0, _FIRST_DRAWS, 0.0
    rounds = 0  # of fitting to the whole likelihood
    feasible = Proposal.fit(points.scores, normalised(points.log_ratio), 1, 2 * _WIDE_DF, rng)
    for _ in range(_MOST_STAGES):
        was_whole = power == 1
        power = points.next_power(power, run.least_size) if power < 1 else 1.0
        weights = normalised(points.log_weights(power))
        size = effective_size(points.log_weights(power))
        kept, copies = np.unique(resample(weights, _MOST_FITTED_POINTS, rng), return_counts=True)
        scores, counts = points.scores.take(kept, axis=1), copies.astype(np.float64)
        parts = int(np.clip(size / (20 * dimension + 40), 1, _MOST_PARTS))
        wide = Proposal.fit(scores, counts, 1, _WIDE_DF, rng)
        _check_within_prior(problem, wide.centres[0])
        close = Proposal.fit(scores, counts, parts, _WIDE_DF if patient else _CLOSE_DF, rng)
        last, efficiency = efficiency, size / points.draws if power == 1 else 0.0
        guards = (Proposal.prior(dimension), feasible, wide)
        pilot = Pilot(guards, close, efficiency, run.draws, run.stages)
        if power == 1:
            is_cheap = wanted / efficiency < 8 * draws or efficiency > _GOOD
            rounds += 1
            if patient:
                if rounds > _PATIENT_ROUNDS or (rounds > 2 and min(last, efficiency) > _GOOD):
                    return pilot
                draws = min(draws, 2 * _FIRST_DRAWS)
            elif (wanted >= LONG_RUN and efficiency > _FAIR) or (
                was_whole and (is_cheap or efficiency < 1.1 * last or draws > 16 * _FIRST_DRAWS)
            ):
                return pilot
            draws = draws * 3 // 2 if was_whole else draws
        points = run.gather(pilot.proposal, draws, power)
    raise InputError(
        "the priors and the data cannot meet: the data single out so thin a part of the priors "
        "that no draws could be steered to it. Check the units and uncertainties of the data; with "
        "a prior on K, put one on a recent abundance in its place."
    )


def _check_within_prior(problem: Problem, centre: Floats) -> None:
    furthest = int(np.abs(centre).argmax())
    if abs(centre[furthest]) > _FURTHEST_SCORE:
        side = "above" if centre[furthest] > 0 else "below"
        raise InputError(
            f"the priors and the data cannot meet: the data need {problem.names[furthest]} far "
            f"{side} what its prior allows. Check the units of the data, or widen that prior."
        )
