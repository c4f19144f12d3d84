from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rorqual.analyses.surveys.method.n4_p4 import Counts, fit_series
from rorqual.errors import InputError


def counts(p4, p4_cv=0.1, n4_cv=0.1):
    p4 = np.array(p4, dtype=float)
    ones = np.ones(p4.size)
    return Counts(2000 + np.arange(p4.size), 1000 * ones, n4_cv * ones, p4, p4_cv * ones)


def restricted_nll(data, sd):
    known = data.measured
    weights = 1 / (sd**2 + np.log1p(data.p4_cv[known] ** 2))
    residual = np.log(data.p4[known]) - np.average(np.log(data.p4[known]), weights=weights)
    return 0.5 * (weights @ residual**2 - np.log(weights).sum() + np.log(weights.sum()))


def test_equal_errors_give_the_sample_variance_less_the_error_variance():
    p4 = [0.4, 0.6, 0.9, 0.5]
    series = fit_series(counts([*p4, np.nan]))
    assert series.process_sd**2 == pytest.approx(np.log(p4).var(ddof=1) - np.log1p(0.01))
    assert series.abundance[-1] == pytest.approx(1000 / np.exp(np.log(p4).mean()))


def test_the_error_in_the_process_sd_matches_central_differences():
    data = counts([0.4, np.nan, 0.9, 0.5, 0.7], p4_cv=np.array([0.3, 1, 0.02, 0.1, 0.2]))
    series, step = fit_series(data), 1e-4
    sds = series.process_sd + step * np.array([-1, 0, 1])
    below, at, above = (fit_series(data, sd) for sd in sds)
    gradient = np.log(above.abundance / below.abundance) / (2 * step)
    curvature = np.diff([restricted_nll(data, sd) for sd in sds], 2)[0] / step**2
    added = series.covariance - at.covariance
    assert added == pytest.approx(np.outer(gradient, gradient) / curvature, rel=1e-4)
    assert series.process_sd_se == pytest.approx(curvature**-0.5, rel=1e-4)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(0.05, 1), st.floats(0.002, 1)), min_size=2, max_size=7))
def test_the_process_sd_is_the_best_of_all_modes_and_the_covariance_is_valid(rows):
    p4, cv = np.array([*rows, (np.nan, 1)]).T
    data = counts(p4, cv)
    series = fit_series(data)
    best = min(restricted_nll(data, sd) for sd in np.linspace(0, 3, 300))
    assert restricted_nll(data, series.process_sd) <= best + 1e-9
    assert np.linalg.eigvalsh(series.covariance).min() > 0


def test_proportions_that_agree_put_the_process_sd_at_zero():
    series = fit_series(counts([0.7, 0.71, np.nan]))
    assert (series.process_sd, series.process_sd_se) == (0, None)
    assert np.ptp(series.proportion) == pytest.approx(0)


def test_intervals_cover_the_true_abundance_when_the_process_sd_is_known():
    rng, covered = np.random.default_rng(1), []
    for _ in range(1000):
        true = 0.5 * np.exp(rng.normal(0, 0.2, 8))
        noise = np.exp(rng.normal(0, np.sqrt(np.log1p(0.01)), (2, 8)))
        data = counts(np.where(np.arange(8) < 4, true * noise[0], np.nan))
        series = fit_series(replace(data, n4=5000 * true * noise[1]), process_sd=0.2)
        error = np.log(series.abundance / 5000)
        covered.append(error @ np.linalg.solve(series.covariance, error) < 13.362)  # 90% of χ²(8)
    assert np.mean(covered) == pytest.approx(0.9, abs=0.03)


def test_too_few_proportions_are_refused_with_the_reason():
    with pytest.raises(InputError, match="no year has a proportion"):
        fit_series(counts([np.nan, np.nan]), process_sd=0.2)
    with pytest.raises(InputError, match=r"only one year.*process_sd"):
        fit_series(counts([0.5, np.nan]))
    assert fit_series(counts([0.5, np.nan]), process_sd=0.2).abundance == pytest.approx(2000)
