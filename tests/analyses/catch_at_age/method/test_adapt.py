"""ADAPT on stocks whose truth is known, and what it says when it cannot be trusted."""

import numpy as np
import pytest

import rorqual
from analyses.catch_at_age.known_stocks import AGES, SELECTIVITY, YEARS, AgedStock
from analyses.catch_at_age.minke import ADAPT, adapt_settings, area_iv, point_estimates, warned
from rorqual.analyses.catch_at_age.method.adapt.bootstrap import misreading
from rorqual.analyses.catch_at_age.method.adapt.data import CatchAtAge
from rorqual.estimation import least_squares


def assert_recovers(stock, result):
    found = result.tables["numbers_at_age"]
    true = stock.numbers[found["year"] - YEARS[0], found["age"] - AGES[0]]
    assert len(found) > 100
    np.testing.assert_allclose(found["number"], true, rtol=1e-5)


def test_two_fleets_at_once_and_single_ages_give_the_truth_without_noise():
    stock = AgedStock()
    result = rorqual.vpa(stock.settings())
    assert_recovers(stock, result)
    found = point_estimates(result)
    assert {name: found[name] for name in stock.truth} == pytest.approx(stock.truth, rel=1e-5)
    for fleet, curve in SELECTIVITY.items():
        assert [found[f"sel_{fleet}_{age}"] for age in range(1, 8)] == pytest.approx(curve[:7])
    assert found["neg_log_lik"] == pytest.approx(0, abs=1e-9)
    assert result.warnings == []


TUNED = np.minimum(AGES, 7)
BY_YEAR = np.interp(YEARS, [2001, 2014], [1.4, 0.8])[:, None]


@pytest.mark.parametrize(
    ("true", "mortality"),
    [
        (0.14 - 0.01 * TUNED, {"form": "linear"}),
        (0.06 + 0.004 * (TUNED - 4) ** 2, {"form": "quadratic", "lowest_at_age": 4}),
        (np.interp(AGES, [1, 3], [0.2, 0.08]), {"rate": {1: 0.2, 3: 0.08}}),
        (0.09 * BY_YEAR, {"multipliers": {2001: 1.4, 2014: 0.8}}),
    ],
    ids=["linear", "quadratic", "fixed by age", "changing in time"],
)
def test_each_form_of_mortality_is_recovered(true, mortality):
    stock = AgedStock(true)
    result = rorqual.vpa(stock.settings() | {"mortality": mortality})
    assert_recovers(stock, result)
    assert not result.summary["diagnostics"]["mortality_is_constant"]


def test_an_index_with_a_power_and_a_drifting_bias_is_undone():
    stock = AgedStock()
    settings = stock.settings()
    index = settings["data"]["index"]
    index["file"]["estimate"] **= 0.5
    index["file"]["estimate"] *= np.exp(0.03 * (index["file"]["year"] - 2004))
    index |= {"power": 0.5, "bias_trend": 0.03}
    assert_recovers(stock, rorqual.vpa(settings))


def test_a_fleet_may_be_split_into_blocks_of_years():
    stock = AgedStock()
    settings = stock.settings()
    coastal = settings["blocks"].pop("coastal") | {"fleet": "coastal"}
    settings["blocks"]["early"] = coastal | {"last_year": 2007}
    settings["blocks"]["late"] = coastal | {"first_year": 2008}
    assert_recovers(stock, rorqual.vpa(settings))


@pytest.mark.parametrize(("tie", "tied"), [("equal", 1), ("equal", 3), ("mean-ratio", 2)])
def test_tied_periods_keep_the_stated_ratio_of_fractions_caught(tie, tied):
    result = rorqual.vpa(adapt_settings(model__tie=tie, model__tied_periods=tied))
    caught = result.tables["numbers_at_age"].pivot(index="year", columns="age")["fraction_caught"]
    ratios = (caught[29] / caught[26]).loc[:1986].to_numpy()
    np.testing.assert_allclose(ratios[:tied], 1 if tie == "equal" else ratios[tied:].mean())
    assert abs(ratios[tied] - 1) > 1e-3


def test_a_prior_on_a_bias_lies_between_a_fixed_and_a_free_one():
    def bias(given):
        return point_estimates(rorqual.vpa(adapt_settings(data__JARPA__bias=given)))["q"]

    free = bias("free")
    assert bias({"lognormal": [0.8, 1e-4]}) == pytest.approx(0.8, rel=1e-5)
    assert bias({"lognormal": [0.8, 1e3]}) == pytest.approx(free, rel=1e-4)
    assert free < bias({"lognormal": [0.8, 0.3]}) < 0.8


def test_a_cv_is_the_log_sd_and_an_additional_cv_adds_in_squares():
    surveys = rorqual.vpa(adapt_settings(data__IWC__additional_cv=0.2)).tables["survey_fit"]
    assert surveys["log_sd"].tolist()[1:3] == pytest.approx([np.hypot(0.326, 0.2), 0.168])


def test_an_overstated_sample_is_flagged_and_overdispersion_repairs_it():
    settings = AgedStock().settings(np.random.default_rng(1))
    for block in settings["blocks"].values():
        block["number_aged"] *= 2
    assert warned(rorqual.vpa(settings), "The ages scatter more")
    for block in settings["blocks"].values():
        block["overdispersion"] = "estimate"
    result = rorqual.vpa(settings)
    assert 0.4 < point_estimates(result)["lambda_pelagic"] < 0.8


def test_a_profile_interval_ends_where_fixing_the_parameter_costs_1_353():
    free = rorqual.vpa(ADAPT, profile="m_mean").summary["estimates"]
    for end in ("profile90_lower", "profile90_upper"):
        fixed = point_estimates(rorqual.vpa(adapt_settings(mortality__rate=free["m_mean"][end])))
        rise = fixed["neg_log_lik"] - free["neg_log_lik"]["estimate"]
        assert rise == pytest.approx(1.353, abs=1e-3)


def test_a_retrospective_run_is_the_fit_to_the_shorter_data():
    full = rorqual.vpa(adapt_settings(mortality__rate=0.057), retrospective=1)
    short = rorqual.vpa(adapt_settings(mortality__rate=0.057, catches__last_year=1992, report=None))
    recruits = short.tables["recruitment"]["recruits"]
    np.testing.assert_allclose(full.tables["retrospective"]["recruits"], recruits, rtol=1e-4)
    found = point_estimates(full)
    rho = recruits.iloc[-1] / found["recruits_1992"] - 1
    assert found["mohns_rho_recruits"] == pytest.approx(rho, abs=1e-4)


def test_likelihoods_are_compared_only_on_the_same_data():
    assert "neg_log_lik_minus_base" in point_estimates(rorqual.vpa(ADAPT, scenario="iv_m_0.05"))
    assert "neg_log_lik_minus_base" not in point_estimates(rorqual.vpa(ADAPT, scenario="v_base"))


def test_ageing_error_matches_misread_ages_drawn_one_by_one():
    data = CatchAtAge(2000, 2, 3, ("all",), np.zeros((1, 8, 2)), (), ())
    random = np.random.default_rng(1)
    read = np.rint(random.integers(13, 16, 200_000) * random.normal(1, 0.15, 200_000))
    shares = np.bincount((np.clip(read, 1, 24).astype(int) - 1) // 3, minlength=8) / read.size
    np.testing.assert_allclose(misreading(data, 0.15)[4], shares, atol=0.004)


def test_a_fit_that_stops_early_says_so(monkeypatch):
    monkeypatch.setattr(least_squares, "MAX_ITERATIONS", 2)
    result = rorqual.vpa(ADAPT)
    assert result.summary["diagnostics"]["converged"] is False
    assert warned(result, "The fit did not converge")
    assert "The fit did not converge." in repr(result)


def test_a_fit_on_a_bound_says_so():
    result = rorqual.vpa(ADAPT, scenario="v_base")
    assert result.summary["diagnostics"]["on_bound"] == ["natural mortality"]
    assert warned(result, "ends on a bound for natural mortality")


def test_replicates_that_fail_are_counted_and_shown():
    result = rorqual.vpa(ADAPT, scenario="v_base", bootstrap=50)
    counts = result.summary["diagnostics"]["bootstrap"]
    assert 10 < counts["failed"] == 50 - len(result.tables["bootstrap"]) < 40
    assert warned(result, f"{counts['failed']} of 50 bootstrap replicates could not be fitted")
    assert f"{counts['failed']} failed" in " ".join(repr(result).split())


def test_a_catch_beyond_the_oldest_age_is_a_warning_with_its_size():
    result = rorqual.vpa(ADAPT)
    size = area_iv()[["47", "50", "53"]].to_numpy().sum()
    assert result.summary["diagnostics"]["catch_beyond_max_age"] == size == 136
    assert warned(result, "A catch of 136 (0.39% of the total) is older than max_age, 44")


def test_a_catch_above_its_cohort_is_a_warning_with_its_size():
    stock = AgedStock()
    settings = stock.settings()
    table = settings["catches"]["file"]
    cell = (table["year"] == 2006) & (table["age"] == 10) & (table["fleet"] == "coastal")
    table.loc[cell, "catch"] = stock.numbers[5, 9] - stock.catches["pelagic"][5, 9] + 250
    for block in settings["blocks"].values():
        block |= {"number_aged": None, "fraction_aged": 0.1}
    assert warned(rorqual.vpa(settings), "by 250.0 in all, most (250.0) at age 10 in 2006")


def test_what_the_data_leave_open_is_named():
    assert warned(rorqual.vpa(ADAPT, scenario="iv_scientific_from_8"), "the number aged 2 in 1995")
    assert warned(rorqual.vpa(adapt_settings(data__IWC=None)), "No series is absolute")
    assert warned(rorqual.vpa(adapt_settings(blocks__commercial=None)), "No block covers the comm")


def test_a_survey_that_the_fit_misses_is_named():
    settings = AgedStock().settings()
    surveys = settings["data"]["index"]["file"]
    surveys.loc[surveys["year"] == 2010, "estimate"] *= 2
    assert warned(rorqual.vpa(settings), "The fit misses index in 2010")
