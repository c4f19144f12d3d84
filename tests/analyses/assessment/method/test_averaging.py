"""With normal priors on an abundance and one normal estimate of it, every answer is exact."""

import numpy as np
import pytest
from scipy import optimize, stats

import rorqual
from made_up_stock import SURVEYS, logistic

ESTIMATE, SE = 4000, 300
PRIORS = {"reference": (5000, 400), "vague": (4200, 800)}


def stock(**more_scenarios):
    reference, vague = ({"normal": list(prior), "year": 2010} for prior in PRIORS.values())
    census = {"type": "abundance", "distribution": "normal", "estimate": ESTIMATE, "se": SE}
    return logistic(
        {
            "parameters.abundance": reference,
            "data": {"census": census | {"year": 2010}},
            "scenarios": {"vague": {"parameters": {"abundance": vague}}, **more_scenarios},
        }
    )


def evidence(mean, sd):
    return stats.norm.pdf(ESTIMATE, mean, np.hypot(sd, SE))


def posterior(mean, sd):
    variance = 1 / (sd**-2 + SE**-2)
    return variance * (mean / sd**2 + ESTIMATE / SE**2), variance**0.5


@pytest.mark.parametrize(
    ("rule", "score"), [(None, evidence), ("zerbini-2019", lambda *p: evidence(*posterior(*p)))]
)
def test_the_average_is_the_exact_mixture(tmp_path, rule, score):
    result = rorqual.assess(stock(), average=True, average_rule=rule, ess=20_000)
    result = rorqual.load(result.save(tmp_path, report=False))
    weights = np.array([score(*prior) for prior in PRIORS.values()])
    weights /= weights.sum()
    means, sds = np.array([posterior(*prior) for prior in PRIORS.values()]).T
    high = optimize.brentq(lambda x: weights @ stats.norm.cdf(x, means, sds) - 0.95, 0, 9000)
    found = result.summary["posterior"]["abundance_2010"]
    assert list(result.summary["average"]["weights"].values()) == pytest.approx(weights, abs=0.01)
    assert found["mean"] == pytest.approx(weights @ means, abs=4 * found["mcse"])
    assert found["q95"] == pytest.approx(high, abs=20)
    share = float((result.posterior["scenario"] == "vague").mean())
    assert share == pytest.approx(weights[1], abs=0.015)


def test_bayes_factors_are_given_only_among_scenarios_with_the_same_data():
    more = {"data": {"surveys": {"type": "abundance", "file": SURVEYS}}}
    index = {"extends": "more", "data": {"surveys": {"bias": "free"}}}
    noisy = {"extends": "more", "data": {"surveys": {"additional_cv": 0.1}}}
    result = rorqual.assess(stock(more=more, index=index, noisy=noisy), all_scenarios=True)
    factors = result.summary["bayes_factors"]
    against = [factor["against"] for factor in factors.values()]
    assert against == ["reference", "reference", "more", "index", "more"]
    exact = evidence(*PRIORS["vague"]) / evidence(*PRIORS["reference"])
    assert factors["vague"]["bayes_factor"] == pytest.approx(exact, rel=0.1)


def test_only_the_scenarios_named_are_run():
    result = rorqual.assess(stock(other={"drop": "data"}), average=["vague", "reference"], ess=500)
    assert list(result.scenarios) == ["vague", "reference"]


def test_scenarios_with_status_in_different_years_are_not_averaged():
    with pytest.raises(rorqual.InputError, match='"later": year: it cannot be averaged'):
        rorqual.assess(stock(later={"year": 2025}), average=True)
