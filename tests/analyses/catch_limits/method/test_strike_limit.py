import numpy as np
import pytest

from rorqual.analyses.assessment.method.posterior_yield import PosteriorYield
from rorqual.analyses.catch_limits.method.pbr import minimum_abundance, potential_biological_removal
from rorqual.analyses.catch_limits.method.strike_limit import strike_limit

YIELDS = np.linspace(0, 200, 2001)


@pytest.mark.parametrize(
    ("shift", "need", "expected"), [(0, 67, 10), (100, 67, 67), (100, np.inf, 110), (-50, 67, 0)]
)
def test_the_limit_is_the_lesser_of_need_and_the_quantile_and_never_negative(shift, need, expected):
    found = strike_limit(PosteriorYield(YIELDS + shift), 0.05, need)
    assert (found.limit, found.yield_quantile) == pytest.approx((expected, 10 + shift))


def test_the_assessments_own_quantile_is_preferred_to_that_of_its_draws():
    posterior = PosteriorYield(YIELDS, 5000, {0.05: 10.4})
    assert strike_limit(posterior, 0.05).limit == 10.4
    assert strike_limit(posterior, 0.1).limit == pytest.approx(20)


def test_the_stated_error_is_the_scatter_of_repeated_assessments():
    random = np.random.default_rng(1)
    found = [
        strike_limit(PosteriorYield(random.choice(random.normal(100, 20, 500), 2000), 500), 0.05)
        for _ in range(400)
    ]
    _, quantiles, errors = np.transpose(found)
    assert errors.mean() == pytest.approx(quantiles.std(), rel=0.12)


def test_pbr_is_half_the_growth_of_the_minimum_abundance():
    minimum = minimum_abundance(10_000, np.array([0, 0.2, 0.8]))
    assert minimum == pytest.approx([10_000, 8464.1, 5531.0], abs=0.05)
    assert potential_biological_removal(minimum, 0.04, 0.5) == pytest.approx(minimum / 100)
