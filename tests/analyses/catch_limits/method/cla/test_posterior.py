"""The limit against a plain sum over K, productivity and bias, and at the edges of its domain."""

from dataclasses import replace
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad

from rorqual.analyses.catch_limits.method.cla import posterior
from rorqual.analyses.catch_limits.method.cla.adjustments import phase_out, sex_ratio_factor
from rorqual.analyses.catch_limits.method.cla.bias import (
    log_bias_integral,
    log_bias_integral_with_zeros,
)
from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.explanation import explain
from rorqual.analyses.catch_limits.method.cla.internal_model import trajectories
from rorqual.analyses.catch_limits.method.cla.posterior import catch_limit
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def stock(*zeros):
    return StockData.independent(
        2010, range(1990, 2010), [50] * 20, [1999, 2009], [5000, 4000], [0.25, 0.25], *zeros
    )


def midpoints(low, high, count):
    return low + (high - low) * (np.arange(count) + 0.5) / count


def plain_posterior(data, tuning):
    """Weights and quantities on an even grid in ln K, with no root finding or closed form."""
    mu = midpoints(tuning.min_productivity, tuning.max_productivity, 60)[:, None]
    edges = np.geomspace(200, 3e7, 1500)
    K = np.stack([edges[:-1], np.sqrt(edges[:-1] * edges[1:]), edges[1:]])[:, None, :] + 0 * mu
    size, sizes = K, {}
    for year, catch in zip(data.catch_years, data.catches, strict=True):
        sizes[year] = size[1]
        size = np.maximum(size - catch + 1.4184 * mu * size * (1 - (size / K) ** 2), 1e-9)
    lower, depletion, upper = size / K
    prior = np.diff(np.clip([lower, upper], tuning.min_depletion, tuning.max_depletion), axis=0)[0]
    errors = np.log(data.estimates / np.stack([sizes[y] for y in data.survey_years], -1))
    sightings = sum(
        sizes[y] / u for y, u in zip(data.zero_years, data.zero_multipliers, strict=True)
    )
    likelihood = 0
    for bias in midpoints(tuning.min_bias, tuning.max_bias, 100):
        residuals = errors - np.log(bias)
        deviance = (residuals @ data.information * residuals).sum(-1) + 2 * bias * sightings
        likelihood += np.exp(-deviance / 2 / tuning.scale**2)
    law = tuning.slope * mu * np.maximum(depletion - tuning.protection_level, 0) * size[1]
    quantities = {"control_law": law, "depletion": depletion, "K": K[1], "abundance": size[1]}
    return prior.clip(0) * likelihood, quantities


def weighted_quantile(values, weights, probability):
    return np.quantile(values.ravel(), probability, weights=weights.ravel(), method="inverted_cdf")


@pytest.mark.parametrize(
    ("data", "tuning"),
    [
        (
            stock(),
            Tuning(min_productivity=0.01, max_productivity=0.08, slope=1.83, probability=0.5),
        ),
        (stock(), Tuning(min_depletion=0.3, max_depletion=0.9, protection_level=0.5)),
        (stock([2004], [500]), Tuning(min_bias=0.5, max_bias=1.2, scale=2)),
        (
            replace(stock([1995, 2004], [900, 2000]), information=np.array([[30, -12], [-12, 20]])),
            Tuning(),
        ),
    ],
)
def test_every_setting_acts_as_in_a_plain_sum(data, tuning):
    weights, quantities = plain_posterior(data, tuning)
    found = catch_limit(data, tuning)
    expected = weighted_quantile(quantities["control_law"], weights, tuning.probability)
    assert found.limit == pytest.approx(expected, rel=0.004)  # the plain sum's own coarseness
    explanation = explain(found.grid, data, tuning)
    for name, values in quantities.items():
        for statistic, probability in (("median", 0.5), ("q95", 0.95)):
            expected = weighted_quantile(values, weights, probability)
            assert explanation.quantiles[name][statistic] == pytest.approx(expected, rel=0.01)
    median = explanation.quantiles["abundance"]["median"]
    assert np.median(explanation.sizes[:, -1]) == pytest.approx(median, rel=0.02)


def test_surveys_that_say_nothing_return_the_prior():
    data = replace(stock(), information=np.eye(2) * 1e-8)
    found = catch_limit(data, Tuning())
    quantiles = explain(found.grid, data, Tuning()).quantiles
    assert (found.limit, found.protected_probability) == (0, pytest.approx(0.54, abs=1e-4))
    assert quantiles["depletion"]["q5"] == pytest.approx(0.05, abs=1e-4)
    assert quantiles["productivity"]["q95"] == pytest.approx(0.0475, abs=5e-5)


def test_only_zero_estimates_give_no_catch():
    data = StockData.independent(2010, [2000], [5], [], [], [], [2005], [100])
    assert catch_limit(data, Tuning()).limit == 0


@pytest.mark.long
@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    span=st.integers(1, 150),
    rest=st.integers(0, 300),
    catch=st.floats(-1, 4),
    estimate=st.floats(1, 6),
    cvs=st.lists(st.sampled_from([0.03, 0.1, 0.3, 2.0]), min_size=1, max_size=5),
    factor=st.sampled_from([0.01, 1000.0]),
)
def test_any_stock_settles_and_scales_with_its_numbers(span, rest, catch, estimate, cvs, factor):
    years = 2019 - 4 * np.arange(len(cvs))
    data = StockData.independent(
        2020,
        np.arange(-span, 0) + 2020 - rest,
        [10**catch] * span,
        years,
        [10**estimate] * len(cvs),
        cvs,
    )
    found = catch_limit(data, Tuning())
    scaled = replace(data, catches=data.catches * factor, estimates=data.estimates * factor)
    assert found.converged
    assert (found.limit == 0) == (found.protected_probability >= 0.402)
    assert catch_limit(scaled, Tuning()).limit == pytest.approx(factor * found.limit, rel=1e-4)


def test_a_grid_too_coarse_says_so(monkeypatch):
    monkeypatch.setattr(posterior, "_GRIDS", ((3, 8), (4, 12)))
    found = catch_limit(stock(), Tuning())
    assert not found.converged
    assert found.error > 0.01


@pytest.mark.parametrize("rest", [50, 420, 700])
def test_trajectories_after_a_brush_with_extinction_match_exact_arithmetic(rest):
    catches = np.r_[[300.0] * 30, [0.0] * rest]
    steps, deficits = catches.size - np.array([40, 10, 0]), np.array([[0.9, 0.4, 1e-3]])
    sizes = trajectories(np.array([0.07]), deficits, catches, steps)[1][0]

    def path(K):
        path = [K]
        for catch in catches:
            growth = Decimal("0.07") * path[-1] * (1 - (path[-1] / K) ** 2)
            path.append(max(path[-1] + growth - Decimal(catch), Decimal(0)))
        return path

    with localcontext(prec=60):
        for deficit, found in zip(deficits[0], sizes, strict=True):
            low, high = Decimal(300), Decimal(10**6)
            for _ in range(130):
                K = (low + high) / 2
                low, high = (K, high) if 1 - path(K)[-1] / K > Decimal(deficit) else (low, K)
            assert_allclose(found, np.array(path(K), float)[steps], rtol=1e-6)


@pytest.mark.parametrize("min_bias", [0, 0.5])
@pytest.mark.parametrize(("v", "c"), [(0.05, 0), (16, 0), (0.05, 3), (1, 0.01), (400, 50)])
def test_bias_integrals_match_quadrature(min_bias, v, c):
    tuning, m = Tuning(min_bias=min_bias), np.array([-2.0, 0.0, 1.5])

    def integrand(z, m):
        return np.exp(z - (z - m) ** 2 / (2 * v) - c * np.exp(z) - v / 2) / np.sqrt(2 * np.pi * v)

    bounds = np.log(min_bias or 1e-20), np.log(1.6667)
    expected = [quad(integrand, *bounds, (mean,), epsabs=0, limit=200)[0] for mean in m]
    if c:
        found = log_bias_integral_with_zeros(m, v, np.full(3, c), tuning)
    else:
        found = log_bias_integral(m, v, tuning)
    assert_allclose(found, np.log(expected), atol=1e-6)


def test_phase_out_and_sex_ratio():
    assert_allclose(phase_out([1, 8, 9, 12, 13, 40], Tuning()), [1, 1, 0.8, 0.2, 0, 0], atol=1e-15)
    assert_allclose(phase_out([10, 11], Tuning(grace_years=10)), [1, 0.8])
    assert [sex_ratio_factor(share) for share in (0, 0.5, 0.625, 1)] == [1, 1, 0.8, 0.5]


@pytest.mark.parametrize(
    "setting",
    [
        {"probability": 40.2},
        {"probability": float("nan")},
        {"max_productivity": 5},
        {"max_bias": 0.5, "min_bias": 0.5},
        {"scale": 0},
        {"slope": float("inf")},
        {"grace_years": -1},
        {"cycle_years": 2.5},
    ],
)
def test_a_setting_out_of_range_is_named(setting):
    with pytest.raises(InputError, match=f"^{next(iter(setting))}: "):
        Tuning(**setting)


def test_data_from_the_year_of_the_limit_are_refused():
    with pytest.raises(ValueError, match="before the year"):
        replace(stock(), year=2009)
