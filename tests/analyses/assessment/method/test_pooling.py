"""Pooled priors, against quadrature on a logistic stock whose only unknown is its size."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rorqual
from made_up_stock import bowhead, changed

CATCHES = np.r_[np.full(20, 400.0), np.zeros(10)]
STOCK = {
    "year": 2000,
    "catches": {"file": pd.DataFrame({"year": range(1970, 2000), "catch": CATCHES})},
    "model": {"type": "logistic"},
    "parameters": {
        "max_growth_rate": 0.05,
        "z": 2.0,
        "abundance": {"lognormal": [3000, 0.3], "year": 2000},
        "K": {"loguniform": [5000, 20000], "pool": 0.5},
    },
    "data": {"count": {"type": "abundance", "year": 2000, "estimate": 4000, "se": 1500}},
}
STOCK["data"]["count"]["distribution"] = "normal"


def by_quadrature(share):
    """The prior and posterior means of K, and the log evidence."""
    K = np.linspace(5000, 20000, 300_001)
    size = K.copy()
    for catch in CATCHES:
        size = np.maximum(size + 0.05 * size * (1 - (size / K) ** 2) - catch, 0)
    induced = stats.lognorm(0.3, scale=3000).pdf(size) * np.gradient(size, K)
    prior = np.where(size > 1, K**-share * induced ** (1 - share), 0)
    posterior = prior * stats.norm(size, 1500).pdf(4000)
    means = (np.average(K, weights=weights) for weights in (prior, posterior))
    return *means, np.log(posterior.sum() / prior.sum())


def pooled(share, **options):
    return rorqual.assess(changed(STOCK, {"parameters.K.pool": share}), threads=1, **options)


@pytest.mark.parametrize("share", [0, 0.25, 0.5, 0.75, 1])
@pytest.mark.parametrize("size", [{"ess": 10_000}, {"draws": 50_000}], ids=["adapted", "plain"])
def test_prior_posterior_and_evidence_match_quadrature(share, size):
    summary, (prior, posterior, log_evidence) = pooled(share, **size).summary, by_quadrature(share)
    for found, exact in ((summary["prior"]["K"], prior), (summary["posterior"]["K"], posterior)):
        assert found["mcse"] < 0.01 * exact
        assert found["mean"] == pytest.approx(exact, abs=4 * found["mcse"])
    diagnostics = summary["diagnostics"]
    error = 4 * diagnostics["log_evidence_mcse"]
    assert diagnostics["log_evidence"] == pytest.approx(log_evidence, abs=error)


def test_no_pooling_is_the_backwards_method_draw_for_draw():
    backwards = rorqual.assess(changed(STOCK, {"parameters.K": None}), ess=500, threads=1)
    assert pooled(0, ess=500).summary["posterior"] == backwards.summary["posterior"]


def test_a_pooled_assessment_says_so_and_can_be_projected(tmp_path):
    result = pooled(0.5, ess=500)
    result.save(tmp_path)
    assert "pooled logarithmically" in (tmp_path / "report.html").read_text(encoding="utf-8")
    start = rorqual.project(tmp_path, years=2, threads=1).summary["estimates"]["initial_abundance"]
    median = result.summary["posterior"]["abundance"]["median"]
    assert start["median"] == pytest.approx(median, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parameters.K.pool": None}, "K and abundance conflict.*pool = 0.5"),
        ({"parameters.K.pool": 1.5}, "parameters.K.pool"),
        ({"model.start_year": 1980}, "pool: this conflicts with model.start_year"),
        ({"parameters.abundance": None}, "pool: .*parameters.abundance"),
        ({"parameters.K": {"fixed": 9000, "pool": 0.5}}, "pool: .*density"),
        ({"parameters.abundance": {"integers": [900, 9000], "year": 2000}}, "pool: .*density"),
        ({"parameters.process_sd": 0.02}, "pool: this conflicts with .*process"),
    ],
)
def test_pooling_is_refused_where_it_has_no_meaning(changes, words):
    with pytest.raises(rorqual.InputError, match=words):
        rorqual.assess(changed(STOCK, changes))


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5])
def test_the_prior_of_a_forwards_run_is_precise_in_its_tail(seed):
    summary = rorqual.assess(bowhead(), scenario="forwards", seed=seed).summary
    assert summary["prior"]["depletion"]["q5"] == pytest.approx(0.54, abs=0.02)


def test_a_forwards_run_has_the_evidence_of_quadrature_and_the_scores_of_plain_draws():
    forwards = changed(STOCK, {"parameters.K.pool": None, "parameters.abundance": None})
    adapted, plain = (
        rorqual.assess(forwards, threads=1, **size).summary["diagnostics"]
        for size in ({"ess": 5000}, {"draws": 100_000})
    )
    error = 4 * adapted["log_evidence_mcse"]
    assert adapted["log_evidence"] == pytest.approx(by_quadrature(1)[2], abs=error)
    score = "log_posterior_mean_likelihood"
    assert adapted[score] == pytest.approx(plain[score], abs=0.03)
