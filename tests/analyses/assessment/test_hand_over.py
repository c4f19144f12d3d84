"""Each part of an assessment reaches the commands that start from it, or they say so."""

import numpy as np
import pandas as pd
import pytest

import rorqual
from made_up_stock import changed


def catches(*spans):
    return pd.DataFrame(
        [(year, catch) for first, last, catch in spans for year in range(first, last + 1)],
        columns=["year", "catch"],
    )


SURVEYS = pd.DataFrame({"year": [1995, 2005, 2015], "estimate": [3100, 4400, 5200], "cv": 0.2})
SURVEYED = {
    "year": 2020,
    "catches": {"file": catches((1950, 1979, 300))},
    "model": {"type": "logistic"},
    "parameters": {
        "max_growth_rate": {"uniform": [0, 0.1]},
        "msyl": 0.6,
        "abundance": {"uniform": [500, 20_000], "year": 2015},
    },
    "data": {"surveys": {"type": "abundance", "file": SURVEYS}},
}
MOSTLY_FEMALES = {
    "year": 2020,
    "catches": {"file": catches((1990, 2019, 200)), "female_share": 0.7},
    "model": {"type": "age-structured", "max_age": 50},
    "parameters": {
        "adult_survival": 0.96,
        "age_at_maturity": 9,
        "age_at_recruitment": 10,
        "msyr": 0.02,
        "msyl": 0.6,
        "K": 10_000,
    },
}


def assess(stock, changes=None, **options):
    return rorqual.assess(changed(stock, changes), **(options or {"ess": 2000}), threads=1)


def trial(assessment, catch, years, **settings):
    rules = {"steady": {"type": "constant", "catch": catch}}
    given = {"stock": {"posterior": assessment}, "years": years, "rules": rules}
    return rorqual.trial(given | settings, replicates=100)


def strike(assessment):
    return rorqual.limit(rule="strike", assessment=assessment)


def said(result, words):
    return [warning for warning in result.warnings if words in warning]


@pytest.fixture(scope="module")
def plain():
    return assess(SURVEYED)


def test_a_sound_assessment_brings_no_warning_to_any_command(plain):
    need = {"need_tonnes": 1, "species": {"a": {"meat_tonnes_per_whale": 2, "assessment": plain}}}
    results = [
        rorqual.project(plain, catch=20, years=20, goal=0.4),
        trial(plain, 20, 20),
        strike(plain),
        rorqual.yield_curve(plain),
        rorqual.allocate(need),
    ]
    assert [result.warnings for result in results] == [[]] * 5


def test_later_capacity_reaches_a_trial_and_is_named_by_the_yields():
    fixed = {"max_growth_rate": 0.05, "z": 2.39, "K": 7000}
    changes = {"model.capacity": {"2020": 1, "2050": 0.3}, "parameters": fixed, "data": None}
    habitat = assess(SURVEYED, changes, draws=100)
    projected = rorqual.project(habitat, catch=100, years=60).summary["options"]["100"]
    tried = trial(habitat, 100, 60).summary["estimates"]
    assert projected["depletion"]["median"] == pytest.approx(0.14, abs=0.005)
    assert tried["final_depletion"]["median"] == pytest.approx(projected["depletion"]["median"])
    assert tried["above_msyl"]["mean"] == projected["above_msyl_probability"] == 0
    assert "continuing_catch" not in tried
    assert said(trial(habitat, 0, 5, changes={"K_multiplier": 0.9}), "K already changes")
    assert said(strike(habitat), "at the K of 2020")
    assert said(rorqual.yield_curve(habitat), "at the K of 2020")


def test_yields_are_at_the_capacity_of_the_status_year():
    parameters = {"max_growth_rate": 0.02, "msyl": 0.6, "K": {"uniform": [2000, 9000]}}
    census = {"census": {"type": "abundance", "year": 2015, "estimate": 7000, "cv": 0.1}}
    changes = {"model.capacity": {"1980": 1, "2020": 3}, "parameters": parameters, "data": census}
    tripled = assess(SURVEYED, changes | {"catches.file": catches((1950, 1979, 20))})
    curves = rorqual.yield_curve(tripled).summary
    assert curves["estimates"]["msy_1plus"]["estimate"] == pytest.approx(124, rel=0.02)
    assert "K is that of 2020, the status year." in curves["notes"]
    unassessed = changed(SURVEYED, changes | {"parameters.K": 5000})
    assert said(rorqual.yield_curve(unassessed), "at its first value")


def test_a_default_hunt_that_differs_from_the_record_is_named_with_its_remedy():
    females = assess(MOSTLY_FEMALES, draws=100)
    settings = {"assessment": females, "years": 50, "catch": {"number": 60}}
    default = rorqual.project(settings)
    (doubt,) = said(default, "70% female")
    assert default.summary["largest_removal"] == pytest.approx(59.4, abs=0.05)
    assert "catch.female_share = 0.7" in doubt
    same = rorqual.project(changed(settings, {"catch.female_share": 0.7}))
    assert same.summary["largest_removal"] == pytest.approx(37.2, abs=0.05)
    assert said(trial(females, 60, 50), "removals.female_share = 0.7")
    tried = trial(females, 60, 50, removals={"female_share": 0.7})
    assert tried.summary["estimates"]["final_depletion"]["median"] == pytest.approx(0.32, abs=0.01)
    assert said(strike(females), "70% female")
    bycatch = rorqual.project(females, bycatch=5, years=5)
    assert not any(said(result, "female") for result in (same, tried, bycatch))


def test_a_hunt_of_the_mature_is_not_forgotten():
    changes = {"catches.female_share": 0.5, "catches.taken_from": "mature"}
    mature = assess(MOSTLY_FEMALES, changes | {"parameters.age_at_recruitment": 2}, draws=100)
    assert said(rorqual.project(mature, years=5), 'catch.taken_from = "mature"')
    assert said(trial(mature, 10, 5), 'removals.taken_from = "mature"')
    chosen = {"assessment": mature, "years": 5, "catch": {"taken_from": "recruited"}}
    assert not said(rorqual.project(chosen), "recent catch")


def test_the_rule_of_a_trial_is_told_of_catches_before_the_models_start():
    recent = assess(SURVEYED, {"model.start_year": 1990, "parameters.K": {"uniform": [6e3, 12e3]}})
    settings = {"stock": {"posterior": recent}, "years": 5}
    assert rorqual.trial(settings, replicates=100).summary["estimates"]["mean_catch"]["median"] < 15


def test_catches_after_the_last_known_year_are_a_plan_in_every_command():
    changes = {
        "year": 2000,
        "catches.file": catches((1950, 1979, 300), (2000, 2019, 400)),
        "parameters.abundance.year": 1995,
        "data": {"census": {"type": "abundance", "year": 1995, "estimate": 4000, "cv": 0.3}},
    }
    early, late = assess(SURVEYED, changes), assess(SURVEYED, changes | {"year": 2020})
    followed = rorqual.project(early, catch=10, years=10)
    assert followed.summary["options"]["0"]["extinction_probability"] == pytest.approx(
        0.66, abs=0.04
    )
    assert said(followed, "are a plan, under which 6")
    assert (
        "year = 2020" in said(strike(early), "8,000 whales in the catch table for 2000 to 2019")[0]
    )
    need = {"need_tonnes": 10, "species": {"a": {"meat_tonnes_per_whale": 2, "assessment": early}}}
    assert said(rorqual.allocate(need), "8,000 whales")
    replaced = rorqual.project({"assessment": early, "planned_catches": "replace"}, years=10)
    as_facts = rorqual.project(late, years=10)
    assert [each.summary["first_year"] for each in (followed, replaced)] == [2020, 2000]
    for result in (replaced, as_facts):
        assert result.summary["options"]["0"]["extinction_probability"] == 0
        assert not said(result, "a plan")


def test_looking_ahead_through_a_plan_leaves_the_strike_limit_alone():
    plan = {"catches.file": catches((1950, 1979, 300), (2020, 2049, 350))}
    now, ahead = (strike(assess(SURVEYED, plan | {"report_years": y})) for y in ([], [2050]))
    error = now.summary["estimates"]["yield_quantile"]["mcse"]
    assert ahead.summary["limit"] == pytest.approx(now.summary["limit"], abs=error)
    assert now.summary["limit"] == pytest.approx(38.6, abs=4 * error)


def test_futures_start_after_data_that_are_later_than_the_status_year():
    changes = {"year": 2000, "parameters.abundance.year": 1995, "report_years": [2015]}
    result = assess(SURVEYED, changes)
    start = rorqual.project(result, years=2).summary
    assert start["first_year"] == 2015
    expected = float(result.posterior["abundance_2015"].median())
    assert start["estimates"]["initial_abundance"]["median"] == pytest.approx(expected)
    assert "year 0 being 2015" in trial(result, 0, 2)._report.methods


def test_a_fall_in_K_that_overshoots_is_counted_apart_and_named():
    changes = {"model.capacity": {"2024": 1, "2025": 0.5}, "parameters.msyl": 0.75}
    result = rorqual.project(assess(SURVEYED, changes), catch=10, years=30)
    unhunted = result.summary["options"]["0"]
    assert unhunted["overshoot_probability"] == unhunted["extinction_probability"]
    assert unhunted["overshoot_probability"] == pytest.approx(0.62, abs=0.04)
    assert said(result, "Let K fall more slowly")


@pytest.mark.parametrize(("years", "overshoots"), [(10, True), (29, False)])
def test_a_trial_that_overshoots_says_so_and_is_above_no_level(years, overshoots):
    settings = {
        "years": 30,
        "stock": {"type": "logistic", "depletion": 0.99, "msyr": 0.04, "msyl": 0.7},
        "changes": {"K_multiplier": [[9, 1], [years, 0.5]]},
        "rules": {"none": {"type": "constant", "catch": 0}},
    }
    result = rorqual.trial(settings, replicates=100)
    found = result.summary["estimates"]
    assert bool(said(result, "overshoot")) == overshoots
    assert found["above_msyl"]["mean"] == (not overshoots)
    assert found["final_depletion"]["median"] == pytest.approx(1 - overshoots, abs=0.01)
    assert np.isfinite(found["recovery"]["median"])


def test_an_average_is_projected_as_the_mixture_of_its_scenarios():
    aged = {"model": {"type": "age-structured", "max_age": 30}}
    aged["parameters"] = {"adult_survival": 0.95, "age_at_maturity": 8}
    slow = {"parameters": {"max_growth_rate": {"uniform": [0, 0.02]}}}
    scenarios = {"scenarios": {"slow": slow, "aged": aged}}
    average = assess(SURVEYED, scenarios, ess=2000, average=True)

    def chance(result):
        options = rorqual.project(result, catch=120, years=20).summary["options"]
        return options["120"]["above_msyl_probability"]

    weights = average.summary["average"]["weights"]
    each = {name: chance(average.scenarios[name]) for name in weights}
    assert each["slow"] < each["reference"] - 0.3
    assert chance(average) == pytest.approx(sum(weights[n] * each[n] for n in weights), abs=0.02)


@pytest.mark.long
def test_the_stated_error_of_a_limit_from_an_average_is_its_scatter_over_seeds():
    several = SURVEYED | {"scenarios": {"steep": {"parameters": {"msyl": 0.7}}}}
    found = [
        strike(rorqual.assess(several, draws=600, average=True, seed=seed, threads=1))
        for seed in range(1, 31)
    ]
    stated = [each.summary["estimates"]["yield_quantile"]["mcse"] for each in found]
    scatter = np.std([each.summary["limit"] for each in found], ddof=1)
    assert np.mean(stated) == pytest.approx(scatter, rel=0.35)
    assert all(said(each, "draws beyond it") for each in found)


def test_an_average_claims_no_more_draws_than_its_scenarios_have():
    several = SURVEYED | {"scenarios": {"steep": {"parameters": {"msyl": 0.7}}}}
    average = rorqual.assess(several, draws=600, average=True)
    claimed = strike(average)._report.methods.split(" effective")[0].split()[-1]
    ess = [each.summary["diagnostics"]["ess"] for each in average.scenarios.values()]
    assert min(ess) < int(claimed) <= sum(ess)


def test_an_assessment_that_met_a_fault_of_the_first_release_must_be_run_again():
    changes = {"catches.file": catches((1950, 1979, 300), (2020, 2029, 50)), "report_years": [2030]}
    result = assess(SURVEYED, changes, draws=300)
    assert not said(strike(result), "version 1.0")
    result._is_bare = True
    assert said(strike(result), "version 1.0, which dropped the draws that die out")
