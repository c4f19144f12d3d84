"""The sampler on posteriors known in closed form."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import special, stats

from rorqual.errors import InputError
from rorqual.estimation.sampling.batches import Evaluation
from rorqual.estimation.sampling.importance import sample_prior_draws, sample_to_ess


@dataclass
class Toy:
    """x and y are N(0, 1) and k is 0 to 4 a priori. Draws with y below `floor` are infeasible."""

    log_likelihood: Callable
    floor: float = -np.inf
    names = ("x", "y", "k")
    batch_size = 20_000

    def evaluate(self, unit, rng, with_quantities):
        x, y, k = special.ndtri(unit[0]), special.ndtri(unit[1]), np.floor(5 * unit[2])
        kept = np.flatnonzero(y > self.floor)
        x, y, k = x[kept], y[kept], k[kept]
        faults = 1 - np.isin(np.arange(unit.shape[1]), kept)
        return Evaluation(
            faults, kept, self.log_likelihood(x, y, k), {"x": x, "y": y, "k": k, "one": 1.0}
        )

    def practised_on(self, unit, rng):
        return self

    def explain(self, faults):
        return f"{faults[1]:.0%} lay below the floor"


def conjugate(se, floor=-np.inf):
    """An estimate of 1.5 for x, and k weighed in proportion to k + 1."""
    return Toy(lambda x, y, k: stats.norm.logpdf(1.5, x, se) + np.log(k + 1), floor)


def exact_x(se):
    return stats.norm(1.5 / (1 + se**2), se / np.sqrt(1 + se**2))


def assert_recovers(sample, se):
    found, ess = sample.statistics(), sample.ess()
    assert abs(found["x"]["mean"] - exact_x(se).mean()) < 4 * found["x"]["mcse"]
    assert abs(found["k"]["mean"] - 8 / 3) < 4 * found["k"]["mcse"]
    for name, level in {"q2.5": 0.025, "median": 0.5, "q95": 0.95}.items():
        error = np.sqrt(level * (1 - level) / min(ess, 50_000))
        assert abs(exact_x(se).cdf(found["x"][name]) - level) < 5 * error
    evidence = stats.norm.logpdf(1.5, 0, np.sqrt(1 + se**2)) + np.log(3)
    assert abs(sample.log_evidence - evidence) < 4 * sample.log_evidence_mcse


@pytest.mark.parametrize("se", [1, 0.1, 1e-5])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_adaptive_sampler_recovers_posterior_prior_and_evidence(se, seed):
    sample = sample_to_ess(conjugate(se, floor=0), 10_000, seed, 1)
    assert sample.ess() >= 10_000
    assert sample.draws < 60_000
    assert_recovers(sample, se)
    prior = sample.statistics("prior")
    assert abs(prior["x"]["mean"]) < 4 * prior["x"]["mcse"]
    assert abs(prior["y"]["mean"] - np.sqrt(2 / np.pi)) < 4 * prior["y"]["mcse"]
    assert sample.fault_shares[1] == pytest.approx(0.5, abs=0.04)
    assert (prior["k"]["median"], prior["one"]["mean"]) == (2, 1)


def test_the_check_rejects_a_slightly_wrong_posterior():
    with pytest.raises(AssertionError):
        assert_recovers(sample_to_ess(conjugate(0.12), 10_000, 1, 1), 0.1)


def test_many_plain_draws_are_thinned_without_bias():
    sample = sample_prior_draws(conjugate(0.5), 600_001, 1, 2)
    assert (sample.draws, sample.feasible) == (600_001, 600_001)
    assert sample.weights().size <= 160_000
    assert_recovers(sample, 0.5)


def test_both_modes_of_a_split_posterior_keep_their_weights():
    def two_peaks(x, y, k):
        return np.logaddexp(-0.5 * ((x - 1) / 0.02) ** 2, np.log(3) - 0.5 * ((x + 1) / 0.02) ** 2)

    found = sample_to_ess(Toy(two_peaks), 10_000, 1, 1).statistics()["x"]
    assert abs(found["mean"] + 0.5 / (1 + 0.02**2)) < 4 * found["mcse"] < 0.05


@pytest.mark.parametrize("se", [1, 0.1, 1e-5])
def test_a_long_run_that_refines_its_proposal_recovers_the_same(se):
    sample = sample_to_ess(conjugate(se, floor=0), 60_000, 1, 1)
    assert 60_000 <= sample.ess() < 75_000
    assert sample.ess("prior") >= 5000
    assert_recovers(sample, se)
    prior = sample.statistics("prior")
    assert abs(prior["y"]["mean"] - np.sqrt(2 / np.pi)) < 4 * prior["y"]["mcse"]


@pytest.mark.parametrize("ess", [1000, 25_000])
def test_stated_errors_match_the_spread_over_seeds(ess):
    samples = [sample_to_ess(conjugate(0.1, floor=0), ess, seed, 1) for seed in range(60)]
    scores = [
        ((found["mean"] - exact_x(0.1).mean()) / found["mcse"])
        for found in (sample.statistics()["x"] for sample in samples)
    ]
    assert 0.001 < stats.chi2.cdf(np.square(scores).sum(), 60) < 0.999


@pytest.mark.parametrize("sampler", [sample_to_ess, sample_prior_draws])
def test_threads_change_nothing_and_seeds_share_no_draws(sampler):
    one, two, other = (
        sampler(conjugate(0.3), 50_000, *choice) for choice in [(7, 1), (7, 2), (8, 2)]
    )
    assert one.statistics() == two.statistics()
    assert not np.intersect1d(one.values("x"), other.values("x")).size


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (conjugate(1, floor=9), "none of .* is feasible: 100% lay below the floor"),
        (Toy(lambda x, y, k: np.full(x.size, -np.inf)), "rule out all"),
        (Toy(lambda x, y, k: -0.5 * ((x - 50) / 0.1) ** 2), "need x far above"),
        (Toy(lambda x, y, k: x * np.nan), "NaN"),
    ],
)
def test_priors_and_data_that_cannot_meet_stop_with_an_explanation(problem, words):
    with pytest.raises(InputError, match=words):
        sample_to_ess(problem, 1000, 1, 2)
