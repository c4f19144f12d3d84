"""The search, its standard errors and its profiles, on problems with exact answers."""

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from rorqual.estimation.least_squares import Bounds, minimise, standard_errors
from rorqual.estimation.profiles import Surface, profile

RANDOM = np.random.default_rng(1)
DESIGN, OBSERVED = RANDOM.normal(size=(12, 4)), 3 * RANDOM.normal(size=(12, 30))
WIDE = Bounds(np.full(4, -50.0), np.full(4, 50.0))


def linear(problems, points):
    return np.einsum("rk,kpt->rpt", DESIGN, points) - OBSERVED[:, problems, None]


def test_many_bounded_problems_at_once_agree_with_scipy():
    bounds = Bounds(np.full(4, -0.5), np.full(4, 0.8))
    solved = minimise(linear, np.zeros((30, 4)), bounds)
    exact = [lsq_linear(DESIGN, column, bounds, method="bvls").x for column in OBSERVED.T]
    assert solved.converged.all()
    assert bounds.touched(solved.points).any()
    np.testing.assert_allclose(solved.points, exact, atol=1e-5)


def test_a_curved_valley_is_followed_and_a_start_with_no_answer_is_marked():
    def valley(_, x):
        return np.where(x[0] > 4, np.nan, np.stack([10 * (x[1] - x[0] ** 2), 1 - x[0]]))

    solved = minimise(
        valley, np.array([[-1.2, 1], [4.5, 0]]), Bounds(np.full(2, -5), np.full(2, 5))
    )
    assert solved.converged.tolist() == [True, False]
    assert solved.squares[1] == np.inf
    np.testing.assert_allclose(solved.points[0], 1, atol=1e-5)


def test_the_profile_of_a_derived_quantity_is_exact_for_a_linear_model():
    best = minimise(linear, np.zeros((1, 4)), WIDE).points[0]
    error = np.sqrt(np.linalg.inv(DESIGN.T @ DESIGN).sum())
    assert standard_errors(linear, lambda _, x: x.sum(axis=0)[None], best, WIDE) == pytest.approx(
        error
    )
    surface = Surface(linear, WIDE, best, lambda squares: squares / 2, np.empty((0, 4)))
    lower, upper = profile(surface, lambda x: np.exp(x.sum(axis=0))).intervals[95]
    expected = np.exp(best.sum() + 1.959964 * error * np.array([-1, 1]))
    assert [lower.value, upper.value] == pytest.approx(expected, rel=1e-3)
    assert not lower.is_open
