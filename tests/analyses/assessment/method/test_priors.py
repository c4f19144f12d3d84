import numpy as np
import pytest
from scipy import stats

from rorqual.analyses.assessment.method.priors import (
    Beta,
    Integers,
    LogNormal,
    LogUniform,
    Mixture,
    Normal,
    Uniform,
    support,
)
from rorqual.errors import InputError

UNIT = (np.arange(9000) + 0.5) / 9000


def truncated(distribution, low, high):
    below, up_to = distribution.cdf([low, high])
    return distribution.ppf(below + (up_to - below) * UNIT)


@pytest.mark.parametrize(
    ("prior", "expected"),
    [
        (Uniform(2, 5), stats.uniform(2, 3).ppf(UNIT)),
        (LogUniform(7000, 31000), stats.loguniform(7000, 31000).ppf(UNIT)),
        (Integers(1, 9), np.repeat(np.arange(1, 10), 1000)),
        (Normal(0.99, 0.02, high=0.995), truncated(stats.norm(0.99, 0.02), -np.inf, 0.995)),
        (Normal(0, 1, low=5.5), stats.truncnorm(5.5, np.inf).ppf(UNIT)),
        (LogNormal(3, 0.4, 2, 6), truncated(stats.lognorm(0.4, scale=3), 2, 6)),
        (Beta(25.03, 273.47, high=0.118), truncated(stats.beta(25.03, 273.47), 0, 0.118)),
    ],
)
def test_quantiles_match_scipy(prior, expected):
    np.testing.assert_allclose(prior.ppf(UNIT), expected, rtol=1e-9)


def test_a_mixture_draws_each_part_with_its_weight():
    mixture = Mixture([0.9, 0.1], [Uniform(1, 2), 5.0])
    values = mixture.ppf(UNIT)
    assert (values == 5).mean() == pytest.approx(0.1)
    assert values[values < 5].mean() == pytest.approx(1.5)
    assert support(mixture) == (1, 5)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Uniform(2, 1), "Swap them"),
        (lambda: Uniform(0, np.inf), "finite"),
        (lambda: LogUniform(0, 1), "above 0"),
        (lambda: Integers(1.5, 3), "whole numbers"),
        (lambda: Normal(1, 0), "standard deviation"),
        (lambda: Normal(0, 1, low=40), "leave none"),
        (lambda: LogNormal(-1, 1), "median"),
        (lambda: Beta(1, 1, high=2), "between 0 and 1"),
        (lambda: Mixture([0.5, 0.6], [1.0, 2.0]), "sum to 1"),
    ],
)
def test_an_impossible_prior_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()
