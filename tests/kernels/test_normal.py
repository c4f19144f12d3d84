import numpy as np
from scipy import special

from rorqual.kernels.normal import normal_probabilities, normal_scores


def test_probabilities_match_scipy_far_into_the_lower_tail():
    scores = np.random.default_rng(1).uniform(-12, 12, (3, 3001))
    np.testing.assert_allclose(normal_probabilities(scores), special.ndtr(scores), rtol=1e-13)
    edges = normal_probabilities(np.resize([-np.inf, -50, 50, np.inf, np.nan], 1000))
    np.testing.assert_allclose(edges[:5], [0, 0, 1, 1, np.nan], atol=1e-300)


def test_scores_match_scipy_in_both_tails_and_at_the_edges():
    rng = np.random.default_rng(1)
    small = 10 ** rng.uniform(-30, -1, 2000)
    chances = np.r_[0.5, 0, 1, np.nan, rng.random(5000), small, 1 - small]
    found = normal_scores(chances)
    assert found[0] == 0
    np.testing.assert_allclose(found, special.ndtri(chances), rtol=1e-13, atol=1e-14)
