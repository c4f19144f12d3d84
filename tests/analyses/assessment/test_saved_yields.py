"""Strike limits and allocations from real assessments."""

import numpy as np
import pandas as pd
import pytest

import rorqual
from rorqual.errors import InputError


def stock(estimate, catch, year=2020):
    return {
        "name": f"An invented stock of {estimate}",
        "year": year,
        "catches": {"file": pd.DataFrame({"year": range(1970, year), "catch": catch})},
        "model": {"type": "logistic"},
        "parameters": {
            "max_growth_rate": {"uniform": [0.01, 0.08]},
            "z": 2.39,
            "abundance": {"uniform": [estimate / 4, estimate * 3], "year": 2015},
        },
        "data": {"survey": {"type": "abundance", "year": 2015, "estimate": estimate, "cv": 0.2}},
    }


@pytest.fixture(scope="module")
def minke():
    return rorqual.assess(stock(9000, 200), ess=1000)


@pytest.fixture(scope="module")
def fin():
    return rorqual.assess(stock(2000, 30, year=2021), ess=1000)


def strike(assessment, **settings):
    return rorqual.limit(rule="strike", assessment=assessment, **settings)


def hunt(minke, fin, need=300, **minke_settings):
    species = {
        "minke": {"meat_tonnes_per_whale": 2, "assessment": minke, **minke_settings},
        "fin": {"meat_tonnes_per_whale": 10, "assessment": fin},
    }
    return {"need_tonnes": need, "species": species}


@pytest.mark.parametrize("quantity", ["q0", "replacement_yield"])
def test_the_strike_limit_is_the_assessments_own_quantile_or_the_need(minke, quantity):
    reported = minke.summary["posterior"][quantity]
    found = strike(minke, quantity=quantity, need=reported["median"]).summary
    assert found["limit"] == reported["q5"]
    assert found["need_probability"] == pytest.approx(0.5, abs=0.03)
    assert strike(minke, quantity=quantity, need=20).summary["limit"] == 20
    found = strike(minke, quantity=quantity, quantile=0.2).summary
    assert float((minke.posterior[quantity] < found["limit"]).mean()) == pytest.approx(
        0.2, abs=1e-3
    )


def test_a_saved_folder_gives_the_same_limit(minke, cli):
    minke.save("minke", report=False)
    found = cli("limit", "--rule", "strike", "--assessment", "minke", "--json", "--no-report").json
    assert (found["limit"], found["year"]) == (minke.summary["posterior"]["q0"]["q5"], 2020)


def test_an_extreme_quantile_and_a_poor_assessment_bring_warnings(minke):
    assert "draws beyond it" in strike(minke, quantile=0.001).warnings[0]
    poor = rorqual.assess(stock(9000, 200), draws=200)
    assert poor.warnings[0] in " ".join(strike(poor).warnings)


def test_an_assessment_whose_inputs_have_changed_brings_a_warning(tmp_path):
    settings, path = stock(9000, 200), tmp_path / "catches.csv"
    settings["catches"]["file"].to_csv(path, index=False)
    result = rorqual.assess(settings | {"catches": {"file": path}}, ess=1000)
    path.write_text(path.read_text() + "2020,900\n")
    assert "catches.csv has changed" in strike(result).warnings[-1]


def test_an_average_of_scenarios_gives_a_limit_of_its_own():
    several = stock(9000, 200) | {"scenarios": {"steep": {"parameters": {"z": 5}}}}
    average = rorqual.assess(several, ess=500, average=["reference", "steep"])
    assert strike(average).summary["limit"] == average.summary["posterior"]["q0"]["q5"]


def test_what_is_not_one_assessment_is_refused(minke, tmp_path):
    several = stock(9000, 200) | {"scenarios": {"steep": {"parameters": {"z": 5}}}}
    for wrong, message in (
        (None, "^assessment: this is missing"),
        (tmp_path, "no results here"),
        (12, "not an assessment"),
        (strike(minke), "`rorqual limit` have no posterior"),
        (rorqual.assess(several, draws=200, all_scenarios=True), "several scenarios"),
    ):
        with pytest.raises(InputError, match=message):
            strike(wrong)


def test_caps_are_strike_limits_and_yields_are_medians(minke, fin):
    result = rorqual.allocate(hunt(minke, fin, cap_quantity="replacement_yield", cap_quantile=0.2))
    caps = strike(minke, quantity="replacement_yield", quantile=0.2), strike(fin)
    assert list(result.summary["cap_whales"].values()) == [cap.summary["limit"] for cap in caps]
    medians = [each.summary["posterior"]["replacement_yield"]["median"] for each in (minke, fin)]
    assert result.inputs["Species"]["replacement_yield_whales"].tolist() == medians
    assert any("different years (2020, 2021)" in warning for warning in result.warnings)


def test_uncertainty_is_that_of_independent_assessments(minke, fin):
    summary = rorqual.allocate(hunt(minke, fin, need=700)).summary
    found = summary["uncertainty"]
    first, second = (each.posterior["q0"].values.ravel()[::3] for each in (minke, fin))
    every_pair = 2 * first[:, None] + 10 * second
    assert found["need_met_probability"] == pytest.approx(np.mean(every_pair >= 700), abs=0.025)
    assert 0.2 < found["need_met_probability"] < 0.9
    declines = minke.posterior["replacement_yield"] < summary["catch_whales"]["minke"]
    assert found["decline_probability"]["minke"] == pytest.approx(float(declines.mean()))


def test_a_typed_cap_holds_in_every_draw_and_the_seed_leaves_the_advice_alone(minke, fin):
    settings = hunt(minke, fin, cap_whales=60)
    one, same, other = (
        rorqual.allocate(settings, law="even_recovery", seed=seed).summary for seed in (1, 1, 2)
    )
    assert one["uncertainty"]["catch_whales"]["minke"]["q95"] == 60
    assert one["uncertainty"] == same["uncertainty"] != other["uncertainty"]
    assert one["catch_whales"] == other["catch_whales"]


@pytest.mark.long
def test_the_reports(minke, fin, tmp_path, check_report):
    page = check_report(strike(minke, need=150).save(tmp_path / "strike"))
    assert "short of the need of 150" in page.inner_text("body")
    page = check_report(rorqual.allocate(hunt(minke, fin)).save(tmp_path / "hunt"))
    assert "Chance of decline" in page.inner_text("body")
