import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rorqual
from rorqual import InputError
from rorqual.analyses.example import find_example
from rorqual.analyses.trials.method.ocean import dispersal_matrix

STOCKS = {
    "big": {"K": 9000, "areas": {"north": 0.8, "south": 0.2}},
    "small": {"K": 2000, "areas": {"south": 1}},
}
APART = {"small": {"north": ["north"], "south": ["south"]}}
EXACT = {"type": "lognormal", "cv": 0.2, "true_cv": 0.001}
NO_CATCH = {"type": "constant", "catch": {"north": 0}}


def ocean(rule=NO_CATCH, **more):
    stock = {"msyr": 0.02} | more.pop("stock", {})
    base = {"years": 30, "replicates": 4, "stock": stock, "stocks": STOCKS, "verdicts": False}
    return base | {"rules": {"rule": rule}} | more


def medians(settings):
    found = rorqual.trial(settings).summary["estimates"]
    return {name: each.get("median") for name, each in found.items()}


@given(
    st.lists(st.floats(100, 1e5), min_size=3, max_size=3), st.floats(0, 0.01), st.floats(0, 0.01)
)
def test_dispersal_loses_no_whale_and_leaves_stocks_at_K(K, first, second):
    moves = dispersal_matrix(np.array(K), [(0, 1, first), (1, 2, second)])
    assert moves.sum(axis=1) == pytest.approx(1)
    assert np.array(K) @ moves == pytest.approx(K)


@settings(max_examples=8)
@given(st.floats(0, 0.2), st.floats(0.05, 0.95), st.sampled_from(["age-structured", "logistic"]))
def test_unhunted_stocks_stay_at_K(rate, share, kind):
    stocks = STOCKS | {"big": {"K": 9000, "areas": {"north": share, "south": 1 - share}}}
    dispersal = [{"between": ["big", "small"], "rate": rate}]
    found = medians(ocean(stocks=stocks, dispersal=dispersal, stock={"type": kind}))
    for name in STOCKS:
        assert found[f"lowest_depletion_{name}"] == pytest.approx(1, abs=1e-9)
        assert found[f"final_depletion_{name}"] == pytest.approx(1, abs=1e-9)


def test_dispersal_spreads_a_loss_to_a_stock_that_is_not_hunted():
    hunt = {"type": "constant", "catch": {"north": 80}}
    apart = medians(ocean(hunt))
    linked = medians(ocean(hunt, dispersal=[{"between": ["big", "small"], "rate": 0.05}]))
    assert apart["final_depletion_small"] == pytest.approx(1)
    assert apart["final_depletion_big"] < linked["final_depletion_big"]
    assert linked["final_depletion_big"] < linked["final_depletion_small"] < 0.95


def test_a_catch_falls_on_the_stocks_by_their_numbers_there():
    hunt = {"type": "constant", "catch": {"south": 380}}  # a tenth of 1,800 + 2,000
    result = rorqual.trial(ocean(hunt, stock={"type": "logistic"}, years=2))
    paths = result.tables["trajectories"].set_index(["quantity", "year"])["median"]
    assert paths["depletion_small", 1] == pytest.approx(0.9)
    assert paths["depletion_big", 1] == pytest.approx(0.98)


@pytest.mark.parametrize("kind", ["cla", "pbr", "interim"])
def test_stocks_that_never_mix_give_the_numbers_of_separate_trials(kind):
    def own(name, K):
        return {name: {"K": K, "areas": {name: 1}}}

    def replicates(stocks):
        rule = {"type": kind, "areas": {"small": {name: [name] for name in stocks}}}
        return rorqual.trial(ocean(rule, stocks=stocks)).tables["replicates"]

    together = replicates(own("a", 9000) | own("b", 2000))
    for name, K in (("a", 9000), ("b", 2000)):
        alone = replicates(own(name, K))
        for quantity in (f"final_depletion_{name}", f"mean_catch_{name}"):
            assert together[quantity].tolist() == pytest.approx(alone[quantity].tolist(), rel=1e-9)
        assert alone[f"mean_catch_{name}"].nunique() == 4


def test_one_stock_in_one_sub_area_is_the_lone_stock():
    rule, lone = {"type": "pbr"}, {"msyr": 0.02, "K": 5000, "depletion": 1.0}
    named = medians(ocean(rule, stocks={"s": {"K": 5000, "areas": {"x": 1}}}, surveys=EXACT))
    alone = medians({"years": 30, "stock": lone, "surveys": EXACT, "rules": {"rule": rule}})
    assert named["final_depletion_s"] == pytest.approx(alone["final_depletion"], rel=1e-3)
    assert named["mean_catch_x"] == pytest.approx(alone["mean_catch"], rel=1e-3)


def test_a_function_sees_and_sets_limits_by_area():
    def rule(data):
        return {"north": 0.01 * data.areas["north"].estimates[0]}

    found = medians(ocean({"function": rule, "areas": APART}, surveys=EXACT))
    assert found["mean_catch_north"] == pytest.approx(72, rel=3e-3)
    assert found["mean_catch_south"] == 0


def test_a_need_caps_every_rule_and_reaches_a_function():
    def half_of_need(data):
        return data.need / 2

    rules = {"greedy": {"type": "constant", "catch": 500}, "half": half_of_need}
    stock = {"msyr": 0.04, "depletion": 0.9}
    trial = {"years": 21, "stock": stock, "need": [[0, 20], [20, 40]], "rules": rules}
    found = rorqual.trial(trial, replicates=2).summary["rules"]
    assert found["greedy"]["mean_catch"]["median"] == pytest.approx(30)
    assert found["greedy"]["need_satisfied"]["median"] == 1
    assert found["half"]["need_satisfied"]["median"] == pytest.approx(0.5)
    assert found["half"]["mean_need_satisfied_20"]["median"] == pytest.approx(0.5)


def test_threads_change_no_number():
    settings = ocean({"type": "cla", "areas": APART}, years=11, replicates=120)
    one, two = (rorqual.trial(settings, threads=n).tables["replicates"] for n in (1, 2))
    assert one.equals(two)


def test_the_example_finds_the_smaller_stock_depleted(check_report, tmp_path):
    result = rorqual.trial(find_example("two-stocks").settings_file, replicates=100)
    verdicts = result.summary["verdicts"]
    assert verdicts["one-area"] == {
        "verdict": "unacceptable",
        "stocks": {"oceanic": "acceptable", "coastal": "unacceptable"},
    }
    assert verdicts["cascaded"]["verdict"] != "unacceptable"
    assert result.warnings == []
    assert "unacceptable for coastal" in check_report(result.save(tmp_path)).inner_text("body")


@pytest.mark.parametrize(
    ("tuning", "verdict"), [(0.72, "acceptable"), (0.66, "borderline"), (0.60, "borderline")]
)
def test_a_stock_managed_alone_gets_the_verdict_of_its_tuning(tuning, verdict):
    """Its stock and sub-area share a name, and so the yardstick's random numbers."""
    stocks = {"s": {"K": 5000, "areas": {"s": 1}}}
    settings = ocean({"type": "cla", "tuning": tuning}, stocks=stocks, verdicts=True, replicates=20)
    assert rorqual.trial(settings).summary["verdicts"]["rule"]["verdict"] == verdict


_PAST = pd.DataFrame({"year": [2021], "area": "north", "estimate": 7000, "cv": 0.2})
_CATCHES = pd.DataFrame({"year": [2018, 2019], "area": "south", "catch": [9000, 10]})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"stocks": {"a": {"K": 99, "areas": {"north": 0.5}}}}, "stocks.a.areas.*sum to 0.5"),
        ({"dispersal": [{"between": ["big", "huge"], "rate": 0.1}]}, "huge"),
        ({"dispersal": [{"between": ["big", "small"], "rate": 0.5}]}, "of small would leave"),
        ({"stock": {"depletion": 0.5}}, "stock.depletion"),
        ({"past_surveys": _PAST}, "first_year"),
        ({"past_surveys": _PAST, "first_year": 2020}, "2021 is not before first_year"),
        ({"catches": _CATCHES, "first_year": 2020}, "9,000 whales were killed in south in 2018"),
        ({"surveys": {"areas": ["east"]}}, "surveys.areas.*east"),
        ({"rule": {"type": "cla", "areas": {"small": {"x": ["west"]}}}}, "west"),
        ({"rule": {"type": "cla", "areas": APART, "taken_in": {"north": ["south"]}}}, "taken_in"),
        ({"rule": {"type": "cla", "areas": {"small": {"x": ["north"], "y": ["north"]}}}}, "north"),
        ({"rule": {"function": lambda data: 5, "areas": APART}}, "several Small Areas"),
    ],
)
def test_a_faulty_ocean_is_refused_with_the_cause(changes, words):
    with pytest.raises(InputError, match=re.compile(words, re.DOTALL)):
        rorqual.trial(ocean(**changes))
