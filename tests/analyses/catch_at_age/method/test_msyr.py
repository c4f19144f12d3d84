"""The fit of MSYR on stocks whose truth is known, and what it says when it cannot be trusted."""

import numpy as np
import pytest

import rorqual
from analyses.catch_at_age.known_stocks import GrowingStock
from analyses.catch_at_age.minke import MSYR, changed, msyr_settings, point_estimates, warned
from rorqual.estimation import least_squares


@pytest.mark.parametrize(("msyr", "ratio"), [(0.07, 2.5), (0.04, 0.7), (0.12, 6)])
def test_the_truth_is_recovered_without_noise(msyr, ratio):
    stock = GrowingStock(msyr, ratio)
    result = rorqual.msyr(stock.settings())
    found = point_estimates(result)
    assert {name: found[name] for name in stock.truth} == pytest.approx(stock.truth, rel=1e-5)
    assert result.warnings == []


def test_capacity_may_be_constant():
    result = rorqual.msyr(changed(GrowingStock(0.05, 1).settings(), capacity=None))
    assert point_estimates(result)["msyr_mature"] == pytest.approx(0.05, rel=1e-5)
    assert "Carrying capacity" not in repr(result)


def test_msyr_may_be_given_on_either_component():
    mature = point_estimates(rorqual.msyr(msyr_settings(parameters__msyr=0.1)))
    given = {"parameters__msyr": mature["msyr_1plus"], "model__component": "1+"}
    one_plus = point_estimates(rorqual.msyr(msyr_settings(**given)))
    assert one_plus["msyr_1plus"] == pytest.approx(mature["msyr_1plus"])
    assert one_plus["msyr_mature"] == pytest.approx(0.1, rel=0.1)  # MSYL is then of ages 1+ too


def test_a_profile_interval_ends_where_fixing_msyr_costs_3_84():
    free = rorqual.msyr(MSYR, profile="msyr_mature", starts=6).summary["estimates"]
    for end in ("profile95_lower", "profile95_upper"):
        fixed = rorqual.msyr(msyr_settings(parameters__msyr=free["msyr_mature"][end]))
        rise = point_estimates(fixed)["twice_neg_log_lik"] - free["twice_neg_log_lik"]["estimate"]
        assert rise == pytest.approx(3.8415, abs=2e-3)


def test_the_best_of_several_minima_is_found_under_any_seed_and_its_rivals_are_named():
    results = [rorqual.msyr(MSYR, scenario="double_full_y3_1990", seed=seed) for seed in range(5)]
    rates = [point_estimates(result)["msyr_mature"] for result in results]
    assert np.ptp(rates) < 1e-5
    assert warned(results[1], "Other local minima fit almost as well")
    assert results[1].tables["minima"]["neg_log_lik"].is_monotonic_increasing


def test_a_fit_that_stops_early_says_so(monkeypatch):
    monkeypatch.setattr(least_squares, "MAX_ITERATIONS", 2)
    result = rorqual.msyr(MSYR)
    assert result.summary["diagnostics"]["converged"] is False
    assert warned(result, "The fit did not converge")


def test_a_fit_on_a_bound_says_so():
    result = rorqual.msyr(MSYR, scenario="y2_1970")
    assert result.summary["diagnostics"]["on_bound"] == ["MSYR"]
    assert warned(result, "ends on a bound for MSYR")


def test_a_stock_that_dies_out_after_the_fitted_years_says_so():
    settings = changed(GrowingStock().settings(), recruitment__last_year=1970, report__years=[1990])
    catches = settings["catches"]["file"]
    catches.loc[catches["year"] > 1972, "catch"] = 50_000
    result = rorqual.msyr(settings)
    assert warned(result, "dies out")
    assert point_estimates(result)["n_1plus_1990"] is None
    assert point_estimates(result)["msyr_mature"] == pytest.approx(0.07)
