from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from rorqual.analyses.assessment.method.residuals import Residuals

VALUES = np.array([-0.2, -0.1, -0.15, -0.05, 0.1, 0.2, 0.05, 0.15, 0.1, -0.1])
WORKED = Residuals(np.arange(10), VALUES, np.full(10, 0.1))


def yearly(values, sd=0.1, **more):
    return Residuals(
        np.arange(len(values)), np.array(values, float), np.full(len(values), sd), **more
    )


def test_the_size_of_the_worked_series():
    found = WORKED.rmse(2), WORKED.sdnr, WORKED.sdnr_limit
    assert found == pytest.approx((0.146, 1.374, 1.371), abs=5e-4)


def test_the_runs_of_the_worked_series():
    assert WORKED.runs == pytest.approx((3, 6, 2.222, 0.022, 0.040), abs=5e-4)
    assert WORKED.band == pytest.approx(0.2955, abs=5e-5)


def test_the_drift_of_the_worked_series():
    assert WORKED.slope[:2] == pytest.approx((0.02545, 0.01329), abs=5e-6)
    assert WORKED.slope.p_value == pytest.approx(0.092, abs=5e-4)


def test_the_exact_runs_test_counts_every_order_of_the_signs():
    orders = [np.isin(np.arange(9), places) * 2 - 1 for places in combinations(range(9), 4)]
    found = [yearly(signs).runs for signs in orders]
    counts = np.array([runs.found for runs in found])
    assert [runs.p_value for runs in found] == pytest.approx([(counts <= n).mean() for n in counts])
    assert yearly([1] * 8).runs[3:] == (0.001, 2 / 2**8)


def test_unequal_and_correlated_errors_are_fitted_by_generalised_least_squares():
    import statsmodels.api as sm

    years, sd = np.arange(10), np.linspace(0.05, 0.3, 10)
    correlation = 0.6 ** np.abs(years[:, None] - years)
    covariance = correlation * np.outer(sd, sd) + 0.1**2 * np.eye(10)
    peer = sm.GLS(VALUES, sm.add_constant(years), covariance).fit()
    found = Residuals(years, VALUES, sd, correlation, 0.1).slope
    assert found == pytest.approx((peer.params[1], peer.bse[1], peer.pvalues[1]))


def test_an_additional_cv_changes_no_test_of_shape():
    assert yearly(VALUES, additional_cv=0.5).patterns == WORKED.patterns


def test_drift_is_the_t_test_if_scatter_is_large_and_near_the_normal_test_if_it_is_as_stated():
    scattered = yearly(VALUES, sd=0.02)
    assert scattered.patterns["drift"].p_value == pytest.approx(WORKED.slope.p_value, rel=0.02)
    smooth = yearly(0.02 * np.arange(10))
    normal = 2 * stats.norm.sf(0.02 * 82.5**0.5 / 0.1)
    assert smooth.slope.p_value < 1e-9
    assert normal < smooth.patterns["drift"].p_value < 1.25 * normal


@pytest.mark.parametrize(
    ("values", "shape", "size", "years"),
    [
        ([0, 0, 0, 0, 0, 0, -0.5, -0.5, -0.5], "step", -0.5, (5, 6)),
        ([0, 0.2, 0.4, 0.6, 0.8, 0.6, 0.4, 0.2, 0], "bend", -0.8, (4, 8)),
        (np.arange(9) / 10, "drift", 0.1, (0, 8)),
    ],
)
def test_each_shape_is_found_where_it_is(values, shape, size, years):
    found = min(
        yearly(values).patterns.values(), key=lambda one: one.p_value + (one.shape == "offset")
    )
    assert (found.shape, found.size, found[3:]) == (shape, pytest.approx(size), years)


@pytest.mark.parametrize("true_sd", [0.1, 0.15, 0.5])
def test_noise_of_any_size_seldom_has_a_shape(true_sd):
    noise = np.random.default_rng(1).normal(0, true_sd, (400, 9))
    found = [yearly(values).patterns for values in noise]
    for shape in ("drift", "step", "bend"):
        assert np.mean([each[shape].p_value < 0.04 for each in found]) < 0.085
