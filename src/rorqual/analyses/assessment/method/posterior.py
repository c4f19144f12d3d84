"""The Bayesian assessment of one scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from time import perf_counter

import numpy as np

from rorqual.analyses.assessment.method.first_guess import FirstGuess
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.problems import (
    PlainProblem,
    PooledProblem,
    SteeredProblem,
    restore,
)
from rorqual.analyses.assessment.method.ridge import Ridge
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.method.steering import Steering
from rorqual.estimation.sampling.importance import sample_prior_draws, sample_to_ess
from rorqual.estimation.sampling.proposal import Proposal
from rorqual.estimation.sampling.sample import Sample
from rorqual.kernels.arrays import Floats
from rorqual.kernels.normal import MANY, normal_scores
from rorqual.population.faults import EXPLANATIONS, Fault
from rorqual.runtime.parallel import random_generator

__all__ = ["RESAMPLE_SIZE", "Posterior", "restore", "sample_posterior", "with_first_guess"]

RESAMPLE_SIZE = 5000

_PROBE_DRAWS = 3072
_SCANNED_DRAWS = 256
# Forwards, few prior stocks are depleted, so the lower tail of their depletion takes many draws.
_FORWARDS_PRIOR_DRAWS_PER_ESS, _MOST_FORWARDS_PRIOR_DRAWS = 12, 60_000
_SAME_ROOT = 1e-4
_PROBE_STREAM, _RESAMPLE_STREAM = 1, 2


@dataclass(frozen=True, eq=False)
class Posterior:
    """`resample` holds `RESAMPLE_SIZE` equally weighted draws of every quantity, and of any
    deviations by year.

    `several_roots` is the share of a subsample of them for which more than one starting size hits
    the abundance.
    """

    model: StockModel
    sample: Sample
    resample: dict[str, Floats]
    wanted_ess: float | None
    sampling_seconds: float
    several_roots: float

    @cached_property
    def solution(self) -> Solution:
        """The resample, ready to be projected."""
        return restore(self.model, self.resample)

    @property
    def infeasible(self) -> dict[str, dict[str, float | str]]:
        """For each reason met: its draws, the share of the prior that they stand for, its words."""
        return {
            Fault(fault).name.lower(): {
                "draws": self.sample.faults[fault],
                "prior_share": share,
                "reason": EXPLANATIONS[Fault(fault)],
            }
            for fault, share in self.sample.fault_shares.items()
            if fault
        }


def sample_posterior(
    model: StockModel,
    *,
    ess: float = 5000,
    draws: int | None = None,
    seed: int = 1,
    threads: int | None = 1,
) -> Posterior:
    """Sample to an effective size or, if `draws` is given, take just so many from the prior.

    An `InputError` explains priors and data that cannot meet, without naming their file.
    """
    _load_kernels(model)
    began = perf_counter()
    problem = PlainProblem(with_first_guess(model, seed))
    plain = problem if model.has_process_error else None
    prior_ess, forwards_ess = (
        None,
        min(_FORWARDS_PRIOR_DRAWS_PER_ESS * ess, _MOST_FORWARDS_PRIOR_DRAWS),
    )
    if plain:
        steering = Steering(model)
        is_anchored = steering.anchored is not model
        drawn = with_first_guess(steering.anchored, seed) if is_anchored else problem.model
        problem = SteeredProblem(drawn, steering=steering)
    elif model.pool is not None:
        problem = PooledProblem(problem.model)
        if model.pool.share > 0.5:
            plain, prior_ess = replace(problem, forwards=True), forwards_ess
    elif draws is None and model.target is None and "K" in model.priors:
        plain, problem = problem, replace(problem, ridge=Ridge.of(model))
        prior_ess = forwards_ess
    if draws is None:
        sample = sample_to_ess(
            problem,
            ess,
            seed,
            threads,
            plain=plain,
            prior_ess=prior_ess,
            patient=bool(model.events or model.capacity),
        )
    else:
        sample = sample_prior_draws(problem, draws, seed, threads, plain=plain)
    seconds = perf_counter() - began
    resample = sample.resampled(RESAMPLE_SIZE, random_generator(seed, _RESAMPLE_STREAM))
    if isinstance(problem, SteeredProblem):
        resample = problem.with_deviations(resample)
    several, took_larger = _scan_for_roots(model, resample)
    if took_larger and not model.always_scans and not (model.has_process_error and is_anchored):
        careful = sample_posterior(
            replace(model, always_scans=True), ess=ess, draws=draws, seed=seed, threads=threads
        )
        return replace(careful, sampling_seconds=careful.sampling_seconds + seconds)
    return Posterior(model, sample, resample, ess if draws is None else None, seconds, several)


def with_first_guess(model: StockModel, seed: int) -> StockModel:
    """The same model, quicker to solve for having solved a few prior draws."""
    rng = random_generator(seed, _PROBE_STREAM)
    unit = rng.random((len(model.priors), _PROBE_DRAWS))
    return model if model.first_guess else model.practised_on(unit, rng)


def _load_kernels(model: StockModel) -> None:
    """Evaluate a few draws, so that compiling is not counted as sampling."""
    dimension, rng = len(model.priors), np.random.default_rng(0)
    PlainProblem(model).evaluate(rng.uniform(0.01, 0.99, (dimension, 16)), rng, True)
    if model.has_process_error:
        steering = Steering(model)
        steered = SteeredProblem(steering.anchored, steering=steering)
        steered.evaluate(rng.uniform(0.01, 0.99, (len(steered.names), 16)), rng, True)
    if model.target is not None:
        FirstGuess.load_kernels()
    proposal = Proposal.fit(rng.standard_normal((1, 16)), np.ones(16), 1, 4.0, rng)
    proposal.log_prior_ratio(proposal.draw(1, rng))
    normal_scores(rng.random(MANY))


def _scan_for_roots(model: StockModel, resample: Mapping[str, Floats]) -> tuple[float, bool]:
    """The share of some draws that have several roots, and whether one took a larger root."""
    if model.target is None:
        return 0.0, False
    values = {name: draws[:_SCANNED_DRAWS] for name, draws in resample.items()}
    every = model.solve_for_every_root(values, _SCANNED_DRAWS)
    taken = restore(model, values).take(every.draws)
    several = np.bincount(every.draws, minlength=_SCANNED_DRAWS) > 1
    smaller = every.K * every.start < taken.K * taken.start * (1 - _SAME_ROOT)
    return float(several.mean()), bool((smaller & several[every.draws]).any())
