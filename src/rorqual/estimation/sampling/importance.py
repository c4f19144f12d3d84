"""Importance sampling to a wanted effective sample size, or of a fixed number of prior draws."""

from math import ceil

import numpy as np

from rorqual.estimation.sampling.adaptation import LONG_RUN, NO_PILOT, Points, adapt, no_weight
from rorqual.estimation.sampling.batches import Problem, Stream
from rorqual.estimation.sampling.sample import Sample
from rorqual.runtime.parallel import random_generator, run_batches

_PRIOR_ESS_SHARE = 0.2  # of the wanted size, which the summary of the prior must reach
_MOST_PRIOR_ESS = 5000
_FEWEST_DRAWS = 1024
_MOST_DRAWS_PER_EFFECTIVE = 2000  # the sampler gives up beyond this, and the result says so
_REFINING_DRAWS = 10_000
_GAIN_BY_REFINING, _LEAST_HOPED = 0.1, 0.6  # in efficiency; if it is less, more draws follow
_PRACTICE_STAGE, _PLAIN_STAGE, _THINNING_STAGE = 2**29, 2**30, 2**31


def sample_prior_draws(
    problem: Problem, draws: int, seed: int, threads: int | None, *, plain: Problem | None = None
) -> Sample:
    """Exactly `draws` draws from the prior, weighted by their likelihood.

    A problem whose draws lean towards the data needs a `plain` one to describe its prior.
    """
    _keep_heap_warm()
    sample = _extend(None, Stream(problem, None, seed, 0), draws, threads)
    if not sample.ess():
        raise no_weight(problem, sample.faults)
    return sample if plain is None else _with_prior(sample, plain, draws, draws, seed, threads)


def sample_to_ess(
    problem: Problem,
    ess: float,
    seed: int,
    threads: int | None,
    *,
    plain: Problem | None = None,
    prior_ess: float | None = None,
    patient: bool = False,
) -> Sample:
    """Adapt a proposal, then draw from it until the effective sample size is `ess`.

    See `sample_prior_draws` for `plain`, and `adapt` for `patient`. `prior_ess` is the effective
    size wanted of the prior, if not the usual.
    """
    if not problem.names and plain is None:
        return sample_prior_draws(problem, ceil(ess), seed, threads)
    _keep_heap_warm()
    pilot = adapt(problem, ess, seed, threads, patient=patient) if problem.names else NO_PILOT
    prior_ess = prior_ess or min(_PRIOR_ESS_SHARE * ess, _MOST_PRIOR_ESS)
    limit = int(_MOST_DRAWS_PER_EFFECTIVE * max(ess, 1000))
    sample, stage = None, pilot.stages
    if ess >= LONG_RUN:
        problem = Stream(problem, pilot.proposal, seed, _PRACTICE_STAGE).practised()
        seen: list[Points] = []
        stream = Stream(problem, pilot.proposal, seed, stage)
        sample = _extend(None, stream, _REFINING_DRAWS, threads, seen)
        hoped = max(sample.ess() / sample.draws + _GAIN_BY_REFINING, _LEAST_HOPED)
        draws, stage = (ess - sample.ess()) / hoped, stage + 1
        prior_to_come = draws * sample.ess("prior") / sample.draws
        needed = (prior_ess - sample.ess("prior")) / max(prior_to_come, 1)
        pilot = pilot.refined_by(Points.joined(seen), 1.0 if plain else needed)
    else:  # the last fit is usually better than the pilot's last measure of it, so begin short
        draws = 0.6 * ess / pilot.efficiency
    draws = min(draws, limit / 10)
    while True:
        stream = Stream(problem, pilot.proposal, seed, stage)
        sample = _extend(sample, stream, max(ceil(draws), _FEWEST_DRAWS), threads)
        done = min(sample.ess() / ess, np.inf if plain else sample.ess("prior") / prior_ess)
        if done >= 1 or sample.draws >= limit:
            break
        draws = min(sample.draws * (1.02 / max(done, 0.1) - 1), limit - sample.draws)
        stage += 1
    if not sample.ess():
        raise no_weight(problem, sample.faults)
    sample.pilot_draws = pilot.draws
    if plain is None:
        return sample
    return _with_prior(sample, plain, max(prior_ess, _FEWEST_DRAWS), limit // 10, seed, threads)


def _with_prior(
    sample: Sample, plain: Problem, wanted: float, limit: int, seed: int, threads: int | None
) -> Sample:
    """Draw from the prior to an effective size of `wanted`, or until `limit` have been tried."""
    prior, draws, stage = None, min(wanted, limit), _PLAIN_STAGE
    while draws > 0:
        prior = _extend(prior, Stream(plain, None, seed, stage), ceil(draws), threads)
        done, stage = prior.ess("prior") / wanted, stage + 1
        draws = min(prior.draws * (1.05 / max(done, 0.1) - 1) * (done < 1), limit - prior.draws)
    assert prior is not None
    if not prior.feasible:
        raise no_weight(plain, prior.faults)
    return sample.with_prior(prior)


def _keep_heap_warm() -> None:
    """Freeing one large block stops glibc returning each batch's arrays to the system.

    Faulting those pages in again costs as much as projecting the draws. Elsewhere this is harmless.
    """
    np.empty(30_000_000, dtype=np.uint8)


def _extend(
    sample: Sample | None,
    stream: Stream,
    draws: int,
    threads: int | None,
    seen: list[Points] | None = None,
) -> Sample:
    """`seen` receives the points drawn."""

    def summarise(place: tuple[int, int]) -> tuple[Sample, Points | None]:
        batch = stream.draw(place, with_quantities=True)
        return Sample.of(batch), None if seen is None else Points.of(batch)

    rng = random_generator(stream.seed, _THINNING_STAGE, stream.stage)
    for part, points in run_batches(
        summarise, stream.plan(draws), threads=threads, description="Sampling"
    ):
        if seen is not None and points is not None:
            seen.append(points)
        if sample is None:
            sample = part
        else:
            sample.add(part, rng)
    assert sample is not None
    return sample
