from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from rorqual.analyses.surveys.method.power import Plan, detect, fitted_model, study_power
from rorqual.analyses.surveys.method.simulated_surveys import Experiment, SurveyModel, fit_slopes

YEARS = np.arange(8)


@pytest.fixture(scope="module")
def model(porpoise, true_rate):
    return SurveyModel.of(porpoise, porpoise.factor_terms, np.log(true_rate), 18.45, 0.001)


@pytest.fixture(scope="module")
def ideal():
    """Two cells whose counts are so large that neither limits nor rounding matter."""
    return SurveyModel(np.full((1, 2), 1e6), np.array([[1.0, 0], [1, 1]]), np.zeros(2), 300.0, 1e-9)


def exact_power(surveys, change, level):
    years = np.arange(surveys)
    shift = abs(np.log1p(change)) / (0.3 / np.sqrt(2 * surveys * years.var()))
    df = 2 * surveys - 3
    return stats.nct.sf(stats.t.isf(level / 2, df), df, shift)


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
def test_the_batched_fit_is_statsmodels_even_when_a_class_is_never_searched(model):
    experiment = Experiment(model, YEARS, -0.05, 0.4, seed=1)
    effort, animals, _ = experiment.draw_surveys(np.random.default_rng(1), 3)
    effort[1, :4, 5] = 0
    effort[2, :, model.design[:, -1] == 1] = 0
    slope, p = fit_slopes(model, YEARS, effort, animals)
    design = np.column_stack([np.tile(model.design, (8, 1)), np.repeat(YEARS, 12)])
    for replicate, (km, seen) in enumerate(
        zip(effort.reshape(3, -1), animals.reshape(3, -1), strict=True)
    ):
        used = km > 0
        fit = sm.WLS(np.log(seen[used] / km[used] + 0.001), design[used], km[used]).fit()
        assert (slope[replicate], p[replicate]) == pytest.approx((fit.params[-1], fit.pvalues[-1]))


def test_one_truncated_draw_is_the_same_as_redrawing(model):
    rng = np.random.default_rng(1)
    one_cell = SurveyModel(np.array([[1e6]]), np.ones((1, 1)), np.log([0.02]), 2000.0, 0.001)
    experiment = Experiment(one_cell, np.array([0, 10]), 0.1, 0.4, seed=1)
    _, animals, redrawn = experiment.draw_surveys(rng, 5000)
    rates = (0.02 * np.exp(2 * rng.standard_normal((20000, 2))) - 0.001) * 1.1 ** np.array([-5, 5])
    inside = (rates >= 0) & (rates <= 0.4)
    for year in range(2):
        assert (
            stats.ks_2samp(animals[:, year, 0] / 1e6, rates[inside[:, year], year]).pvalue > 0.001
        )
    assert redrawn.mean() == pytest.approx(1 - inside.mean(), abs=0.006)


def test_power_is_the_noncentral_t_when_nothing_is_truncated(ideal):
    found = detect(Experiment(ideal, YEARS, -0.06, np.inf, seed=1), [0.05, 0.2], 20000)
    assert found.power == pytest.approx(
        {a: exact_power(8, -0.06, a) for a in (0.05, 0.2)}, abs=0.011
    )
    assert found.median_change == pytest.approx(-0.06, abs=0.001)


def test_false_alarms_under_no_change(model, porpoise):
    found = detect(Experiment(model, porpoise.years, 0.0, 0.4, seed=1), [0.1, 0.2], 10000)
    assert found.power == pytest.approx({0.1: 0.1, 0.2: 0.2}, rel=0.09)
    assert found.slope_sd == pytest.approx(0.041, abs=0.002)


def test_the_years_needed_are_the_fewest_that_reach_the_target(ideal):
    plan = Plan(YEARS, [-0.05, -0.001], [0.1], 0.8, 1, 20, np.inf)
    searches = study_power(ideal, plan, replicates=4000, seed=1).searches
    expected = next(n for n in range(3, 30) if exact_power(n, -0.05, 0.1) >= 0.8)
    assert searches[-0.05].surveys_needed == {0.1: expected}
    assert searches[-0.001].surveys_needed == {0.1: None}
    assert max(searches[-0.001].tried) == 21


def test_threads_do_not_change_the_numbers_and_the_seed_does(model):
    experiment = Experiment(model, YEARS, -0.05, 0.4, seed=1)
    one = detect(experiment, [0.1], 2500, threads=1)
    assert detect(experiment, [0.1], 2500, threads=3) == one
    assert detect(replace(experiment, seed=2), [0.1], 2500) != one


def test_surveys_that_see_nothing_detect_nothing(model):
    blind = replace(model, mean_log_rate=np.full(12, np.log(0.001)), residual_sd=1e-3)
    found = detect(Experiment(blind, YEARS, -0.1, 0.4, seed=1), [0.1], 100)
    assert (found.power[0.1], found.slope_sd) == (0, 0)


def test_the_fitted_model_keeps_each_years_effort_whole(porpoise, porpoise_rows):
    fitted = fitted_model(porpoise, 0.001, None)
    assert fitted.effort.sum(axis=1) == pytest.approx(
        porpoise_rows.groupby("year").km.sum().to_numpy()
    )
    assert fitted.design.shape == (12, 5)
