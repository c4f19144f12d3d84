import numpy as np
import pytest

from rorqual.kernels.polynomial import PolynomialPair


def cubics(x, y, z):
    return np.array([2 + x * y * z - 3 * z**3, y - x * x])


@pytest.mark.parametrize("points", [41, 64, 500])
def test_cubics_are_recovered_away_from_the_points(points):
    rng = np.random.default_rng(1)
    seen, unseen = rng.normal(1, 1, (3, points)), rng.normal(1, 1, (3, 37))
    fitted = PolynomialPair.fit(seen, cubics(*seen), rng.uniform(0.5, 2, points), 20)
    assert fitted(unseen) == pytest.approx(cubics(*unseen), abs=1e-5)


def test_few_terms_give_the_weighted_regression_on_the_first_of_them():
    rng = np.random.default_rng(2)
    seen, weights = rng.normal(0, 1, (3, 100)), rng.uniform(0.1, 3, 100)
    design = np.array([np.ones(100), *seen, seen[0] ** 2]).T
    best = np.linalg.lstsq(design * weights[:, None], (cubics(*seen) * weights).T, rcond=None)[0]
    fitted = PolynomialPair.fit(seen, cubics(*seen), weights, 5)
    assert fitted(seen) == pytest.approx((design @ best).T, abs=1e-7)
