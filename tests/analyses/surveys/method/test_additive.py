from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.interpolate import make_smoothing_spline
from scipy.optimize import brentq

from rorqual.analyses.surveys.method.additive import fit_additive_models, group_size_test
from rorqual.analyses.surveys.method.poisson import fit_poisson
from rorqual.analyses.surveys.method.splines import Spline


def overdispersed(rng, mean, dispersion=2.3):
    return rng.negative_binomial(mean / (dispersion - 1), 1 / dispersion).astype(float)


def test_the_simulated_surveys_give_the_reference_deviances(porpoise):
    models = fit_additive_models(porpoise, porpoise.sightings, 3)
    assert models[()].fit.deviance == pytest.approx(112.1375, abs=1e-4)
    assert models[()].fit.error_df == pytest.approx(91)
    assert models["covariate",].fit.deviance == pytest.approx(88.60, abs=0.005)
    nominal = models["year", "covariate"].smooth_tests["year"].nominal
    assert (nominal.df, nominal.error_df) == (3, 85)


def test_without_splines_the_fit_is_the_quasi_poisson_glm(porpoise):
    design = porpoise.design([*porpoise.factor_terms, ("year",)])
    glm = sm.GLM(porpoise.sightings, design, sm.families.Poisson(), exposure=porpoise.effort)
    reference, ours = glm.fit(scale="X2"), fit_poisson(porpoise.sightings, porpoise.effort, design)
    assert ours.coefficients == pytest.approx(reference.params)
    assert ours.covariance == pytest.approx(reference.cov_params(), rel=1e-4)


def test_the_smoother_is_scipys_smoothing_spline_at_the_same_trace():
    rng = np.random.default_rng(1)
    x, weights = np.sort(rng.uniform(0, 10, 9)), rng.uniform(1, 5, 9)

    def reference(log_penalty):
        fits = (make_smoothing_spline(x, y, weights, np.exp(log_penalty)) for y in np.eye(9))
        return np.column_stack([fit(x) for fit in fits])

    expected = reference(brentq(lambda value: np.trace(reference(value)) - 4, -10, 10))
    spline = Spline.through(x, 3)
    columns = np.column_stack([np.ones(9), spline.columns()])
    normal = (columns.T * weights) @ columns + np.diag([0, *spline.penalties(weights)])
    assert columns @ np.linalg.solve(normal, columns.T * weights) == pytest.approx(
        expected, abs=1e-8
    )


@pytest.mark.parametrize(("distinct", "df"), [(2, 1), (3, 2), (4, 3), (96, 3)])
def test_a_spline_takes_no_more_freedom_than_its_values_allow(porpoise, distinct, df):
    covariate = np.random.default_rng(1).permutation(96) % distinct * 1.0
    models = fit_additive_models(replace(porpoise, covariate=covariate), porpoise.sightings, 3)
    assert models["covariate",].smooth_tests["covariate"].nominal.df == df


def test_a_covariate_that_is_the_year_leaves_out_the_joint_model(porpoise):
    strata = replace(porpoise, covariate=0.1 * porpoise.year)
    assert list(fit_additive_models(strata, porpoise.sightings, 3)) == [
        (),
        ("year",),
        ("covariate",),
    ]


def test_a_class_with_no_sightings_still_gives_tests(porpoise):
    sightings = porpoise.sightings * (porpoise.factors["sea_class"] != "2")
    for model in fit_additive_models(porpoise, sightings, 3).values():
        assert model.fit.converged
        assert model.factor_tests["sea_class"].test.p < 1e-6


def test_a_planted_curve_is_found_and_not_blamed_on_year(porpoise, true_rate):
    covariate = np.random.default_rng(1).uniform(-1, 2, 96)
    effect = -0.6 * np.maximum(covariate, 0) ** 2
    sightings = overdispersed(
        np.random.default_rng(2), 3 * true_rate * porpoise.effort * np.exp(effect)
    )
    model = fit_additive_models(replace(porpoise, covariate=covariate), sightings, 3)[
        "year", "covariate"
    ]
    assert model.smooth_tests["covariate"].test.p < 1e-6
    assert model.smooth_tests["year"].test.p > 0.01
    curve = model.curves["covariate"]
    truth = -0.6 * np.maximum(curve.at, 0) ** 2 - effect.mean()
    assert np.abs(curve.effect - truth).mean() < 0.1


@pytest.mark.long
def test_false_alarm_rates_on_overdispersed_counts(porpoise, true_rate, assert_false_alarms):
    rng, tests = np.random.default_rng(1), {}
    strata = replace(porpoise, factors={"cloudy": porpoise.factors["cloudy"]})
    for _ in range(400):
        sightings = overdispersed(rng, true_rate.mean() / 2 * porpoise.effort)
        for names, model in fit_additive_models(strata, sightings, 3).items():
            for name, test in (model.smooth_tests | model.factor_tests).items():
                tests.setdefault((names, name), []).append(test)
    assert len(tests) == 8
    for replicates in tests.values():
        assert_false_alarms([test.test.p for test in replicates])
    with pytest.raises(AssertionError):
        assert_false_alarms([test.nominal.p for test in tests[("covariate",), "covariate"]])


def test_group_size_keeps_its_false_alarm_rate_and_finds_a_change(
    porpoise, true_rate, assert_false_alarms
):
    rng = np.random.default_rng(1)

    def p(extra_animals):
        groups = rng.poisson(true_rate * porpoise.effort / 1.8).astype(float)
        animals = groups + rng.poisson(extra_animals * groups)
        return group_size_test(replace(porpoise, animals=animals), groups).p

    assert_false_alarms([p(0.8) for _ in range(400)])
    assert p(np.where(porpoise.year > 1990, 2.0, 0.8)) < 0.001
    assert (
        group_size_test(replace(porpoise, animals=porpoise.sightings), porpoise.sightings) is None
    )
