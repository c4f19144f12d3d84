"""Each term against SciPy's densities, on trajectories made by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from rorqual.analyses.assessment.method.priors import LogNormal
from rorqual.analyses.assessment.method.single_estimates import (
    GrowthRate,
    Minimum,
    ParameterEstimate,
    Proportion,
    Trend,
)
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.population.projection import TOTALS, Projection, Record

SIZES = 1000 * np.exp(np.outer(np.arange(10), [0.03, -0.01]))
CORRELATION = np.array([[1, 0.4, 0.1], [0.4, 1, 0.3], [0.1, 0.3, 1]])
SURVEYS = SurveySeries(
    years=np.array([2001, 2001, 2008]),
    estimates=np.array([900.0, 1200, 1500]),
    sd=np.array([0.2, 0.1, 0.3]),
)
MODEL = Trajectories(
    Projection(
        Record.every_year(["1+", "0+", "calves"], 10),
        np.vstack([SIZES, 1.25 * SIZES, 0.25 * SIZES, np.tile(SIZES.min(axis=0), (TOTALS, 1))]),
    ),
    2000,
    {"extra": np.array([0.15, 0.25]), "q": np.array([0.8, 1.1]), "adult_survival": 0.97},
)


def exact(series, draw, log_bias, extra=0.0):
    correlation = np.eye(3) if series.correlation is None else series.correlation
    covariance = correlation * np.outer(series.sd, series.sd) + extra**2 * np.eye(3)
    medians = np.log(SIZES[series.years - 2000, draw]) + log_bias
    return (
        stats.multivariate_normal(medians, covariance).pdf(np.log(series.estimates))
        / series.estimates.prod()
    )


@pytest.mark.parametrize("correlation", [None, CORRELATION])
@pytest.mark.parametrize("bias", [1.0, "q", "free", LogNormal(0.9, 0.2)])
def test_a_series_matches_the_multivariate_density_with_its_bias_integrated(correlation, bias):
    series = replace(SURVEYS, correlation=correlation, bias=bias, additional_cv="extra")
    logs = np.linspace(-3, 3, 601)
    for draw, extra in enumerate(MODEL.parameters["extra"]):
        if series.integrates_bias:
            density = np.array([exact(series, draw, log_bias, extra) for log_bias in logs])
            density *= 1 if bias == "free" else stats.norm.pdf(logs, np.log(0.9), 0.2)
            expected = integrate.trapezoid(density, logs)
            mean = np.average(logs, weights=density)
            sd = np.average((logs - mean) ** 2, weights=density) ** 0.5
            assert [part[draw] for part in series.log_bias(MODEL)] == pytest.approx([mean, sd])
        else:
            expected = exact(
                series, draw, np.log(MODEL.parameters["q"][draw]) * (bias == "q"), extra
            )
        assert series.log_likelihood(MODEL)[draw] == pytest.approx(np.log(expected))


def test_normal_estimates_are_in_animals():
    series = replace(SURVEYS, distribution="normal", sd=np.array([100.0, 150, 200]))
    expected = stats.norm.logpdf(series.estimates, SIZES[[1, 1, 8]].T, series.sd).sum(axis=1)
    np.testing.assert_allclose(series.log_likelihood(MODEL), expected)


@pytest.mark.parametrize(
    ("term", "predicted"),
    [
        (Trend(estimate=0.02, scale=0.01, df=8, first_year=2001, last_year=2007), [0.03, -0.01]),
        (GrowthRate(estimate=0.02, scale=0.01, first_year=2002, last_year=2005), [0.03, -0.01]),
        (
            Proportion(
                estimate=0.25, scale=0.02, df=5, of="calves", first_year=2003, last_year=2004
            ),
            [0.2, 0.2],
        ),
        (ParameterEstimate(estimate=0.99, scale=0.05), [0.97, 0.97]),
    ],
)
def test_single_estimates_match_normal_and_t_densities(term, predicted):
    errors = (
        stats.norm(predicted, term.scale)
        if term.df is None
        else stats.t(term.df, predicted, term.scale)
    )
    np.testing.assert_allclose(term.log_likelihood(MODEL), errors.logpdf(term.estimate))


def test_haplotypes_rule_out_draws_that_fell_below_three_animals_each():
    assert list(Minimum.from_haplotypes(320).log_likelihood(MODEL)) == [0, -np.inf]


@pytest.mark.parametrize("bias", [1.0, "free", LogNormal(0.9, 0.2)])
def test_simulated_surveys_raise_false_alarms_no_more_than_stated(bias):
    series, rng = (
        replace(SURVEYS, years=np.array([2001, 2004, 2008]), correlation=CORRELATION, bias=bias),
        np.random.default_rng(1),
    )
    p_values = np.array([series.simulated(MODEL, 0, rng).p_value(MODEL)[0] for _ in range(1000)])
    assert 0.05 < (p_values < 0.1).mean() < 0.13


def test_a_retrospective_keeps_only_what_was_known():
    earlier = replace(SURVEYS, correlation=CORRELATION).until(2005)
    assert (list(earlier.years), earlier.correlation.shape) == ([2001, 2001], (2, 2))
    assert SURVEYS.until(2000) is None
    assert Trend(estimate=0, scale=1, first_year=2001, last_year=2007).until(2006) is None
