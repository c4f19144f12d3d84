from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

from rorqual.analyses.surveys.method.ancova import fit_ancova
from rorqual.analyses.surveys.method.strata import Strata
from rorqual.errors import InputError

K = 0.001


def under_the_model(strata, log_rate, rng, sd=5.0):
    """Counts whose ln(rate + K) is exactly normal, with variance sd² / effort."""
    noisy = log_rate + sd * rng.standard_normal(log_rate.size) / np.sqrt(strata.effort)
    return replace(strata, animals=(np.exp(noisy) - K) * strata.effort)


def test_the_simulated_surveys_give_the_reference_fit(porpoise):
    fit = fit_ancova(porpoise, K, None)
    assert (fit.slope.estimate, fit.slope.se) == pytest.approx((-0.059409, 0.027285), abs=1e-6)
    assert (fit.slope.p, fit.r_squared) == pytest.approx((0.03207, 0.66081), abs=1e-5)
    assert fit.slope.df == 90


def test_each_term_is_tested_by_dropping_it_from_the_full_model(porpoise, porpoise_rows):
    formula = "np.log(porpoises / km + 0.001) ~ C(area) + C(sea_class) + C(cloudy) + year"
    reference = smf.wls(formula, porpoise_rows, weights=porpoise_rows.km).fit()
    table = sm.stats.anova_lm(reference, typ=2).rename(lambda name: name.strip("C()"))
    fit = fit_ancova(porpoise, K, None)
    for (name,), test in fit.tests.items():
        assert (test.f, test.p) == pytest.approx(tuple(table.loc[name, ["F", "PR(>F)"]]))
    limits = [fit.slope.annual_change(q) for q in (0.025, 0.975)]
    assert limits == pytest.approx(np.expm1(reference.conf_int().loc["year"]).tolist())


def test_the_unit_of_effort_does_not_matter_once_the_added_rate_is_converted(porpoise):
    metres = fit_ancova(replace(porpoise, effort=1000 * porpoise.effort), K / 1000, 0.1)
    assert metres.slope.p == pytest.approx(fit_ancova(porpoise, K, 0.1).slope.p)


def test_planted_trend_and_interaction_are_found(porpoise, true_rate):
    both = porpoise.columns(("area", "cloudy"))[:, 0]
    truth = np.log(true_rate) + both + np.log(0.9) * (porpoise.year - 1990)
    fit = fit_ancova(under_the_model(porpoise, truth, np.random.default_rng(1), sd=1), K, 0.01)
    assert fit.terms == [("area",), ("cloudy",), ("sea_class",), ("area", "cloudy"), ("year",)]
    assert fit.slope.annual_change() == pytest.approx(-0.1, abs=0.007)


def test_trends_that_differ_by_area_are_flagged_and_one_slope_is_kept(porpoise, true_rate):
    truth = np.log(true_rate) + 0.2 * porpoise.columns(("area", "year"))[:, 0]
    fit = fit_ancova(under_the_model(porpoise, truth, np.random.default_rng(1)), K, 0.01)
    assert fit.year_interactions == [("area", "year")]
    assert ("area", "year") not in fit.terms


@pytest.mark.long
def test_false_alarm_rates_under_the_null(porpoise, true_rate, assert_false_alarms):
    rng = np.random.default_rng(1)
    truth = np.log(true_rate) + 0.9 * porpoise.columns(("cloudy",))[:, 0]  # cloud does nothing
    fits = [fit_ancova(under_the_model(porpoise, truth, rng), K, 0.1) for _ in range(500)]
    assert_false_alarms([fit.slope.p for fit in fits])
    assert_false_alarms([fit.year_scatter.p for fit in fits])
    assert_false_alarms([fit.area_trends.p for fit in fits])
    assert_false_alarms([fit.between_years.p for fit in fits])
    assert_false_alarms([0 if ("cloudy",) in fit.terms else 1 for fit in fits])


@pytest.mark.long
def test_year_effects_fool_the_row_test_but_are_noticed(porpoise, true_rate, assert_false_alarms):
    rng, fits = np.random.default_rng(1), []
    for _ in range(300):
        truth = np.log(true_rate) + rng.normal(0, 0.3, 8)[porpoise.year_number]
        fits.append(fit_ancova(under_the_model(porpoise, truth, rng), K, None))
    assert np.mean([fit.slope.p < 0.1 for fit in fits]) > 0.4
    assert np.mean([fit.year_scatter.p < 0.1 for fit in fits]) > 0.9
    assert_false_alarms([fit.between_years.p for fit in fits])


def small(years, animals, **factors):
    factors = {name: pd.Categorical(list(levels)) for name, levels in factors.items()}
    return Strata(np.array(years), np.full(len(years), 100.0), np.array(animals, float), factors)


def test_one_row_a_year_is_a_plain_regression():
    fit = fit_ancova(small([1, 2, 3, 4], [50, 42, 45, 30]), K, 0.1)
    expected = np.polyfit([1, 2, 3, 4], np.log(np.array([0.5, 0.42, 0.45, 0.3]) + K), 1)[0]
    assert fit.slope.estimate == pytest.approx(expected)
    assert fit.year_scatter is None


@pytest.mark.parametrize(
    ("strata", "reason"),
    [
        (small([1, 1, 2, 2], [1, 2, 3, 4], area="abab"), "too few years"),
        (small([1, 2, 3], [0, 0, 0]), "no animal was seen"),
        (small([1, 2, 3], [5, 5, 5]), "fit the model exactly"),
        (small([1, 2, 3], [1, 2, 4], area="aba"), "3 rows cannot estimate 3 effects"),
        (small(range(6), [1, 3, 2, 5, 4, 9], area="ababab", sea="xyxyxy"), "sea cannot be told"),
    ],
)
def test_surveys_that_give_no_answer_say_why(strata, reason):
    with pytest.raises(InputError, match=reason):
        fit_ancova(strata, K, 0.1)
