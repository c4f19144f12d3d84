"""The catch reported is the catch removed, and the answer is one that can be taken."""

import numpy as np
import pytest

import rorqual
from made_up_stock import changed
from rorqual.analyses.projection.report.options import odds
from rorqual.results.numbers import rounded_down

MINKE = {
    "life_history": "minke",
    "years": 30,
    "parameters": {"K": 10_000, "initial_depletion": 0.3},
}
AGED = {
    "model": {"type": "age-structured", "max_age": 40},
    "parameters": {
        "adult_survival": 0.95,
        "age_at_maturity": 7,
        "msyr": 0.02,
        "msyl": 0.6,
        "K": 10_000,
        "initial_depletion": 0.8,
    },
}
ON_MATURE = {
    "years": 400,
    "model.msyr_component": "mature",
    "model.msyl_component": "mature",
    "parameters.msyr": 0.03,
    "catch": {"rate": 0.03, "taken_from": "mature"},
}
UNCERTAIN = {
    "model": {"type": "logistic"},
    "parameters": {
        "max_growth_rate": {"uniform": [0, 0.06]},
        "z": 2.39,
        "K": 9000,
        "abundance": 7000,
    },
    "year": 2025,
    "years": 30,
}


def rows_of(result, option):
    return result.tables["trajectories"].query("option == @option").set_index("year")


@pytest.mark.parametrize("share", [0, 1])
def test_a_stock_that_loses_a_sex_has_died_out_and_gives_no_more(share):
    settings = MINKE | {"catch": {"number": 300, "female_share": share}, "goal": {"level": 0.25}}
    result = rorqual.project(settings)
    option, rows = result.summary["options"]["300"], rows_of(result, "300")
    assert (option["extinction_probability"], option["taken_in_full"]) == (1, False)
    assert rows["catch"][:5].eq(300).all()
    assert rows["catch"][8:-1].eq(0).all()
    assert option["mean_catch"] == pytest.approx(rows["catch"].sum() / 30)
    largest = result.summary["options"]["largest"]
    assert largest["mean_catch"] == pytest.approx(largest["amount"])
    assert largest["amount"] < 200


def test_the_last_females_are_the_end_of_the_stock():
    parameters = {"adult_survival": 0.96, "age_at_maturity": 9, "initial_depletion": 1}
    changes = {f"parameters.{name}": value for name, value in parameters.items()}
    settings = changed(AGED, changes | {"catch": {"number": 400, "female_share": 0.9}})
    result = rorqual.project(settings, years=30)
    assert rows_of(result, "400")["extinction_probability"].idxmax() == 16
    assert result.summary["options"]["400"]["depletion"]["median"] == 0


def test_a_catch_beyond_the_recruits_is_marked_and_is_not_the_answer():
    settings = changed(AGED, {"parameters.age_at_recruitment": 20})
    result = rorqual.project(settings, catch=1000, years=50, goal=0.3)
    options = result.summary["options"]
    assert options["1000"]["mean_catch"] == pytest.approx(187, abs=0.5)
    assert [each["taken_in_full"] for each in options.values()] == [True, False, True]
    assert options["largest"]["mean_catch"] == pytest.approx(options["largest"]["amount"])
    assert "1,000 a year cannot be taken in full" in result.warnings[0]
    (table,) = result._report.terminal
    assert table.frame["Catch"].iloc[-1] == "1,000 a year*"
    assert "1,000 a year, for a mean of 187" in table.caption
    beside = rorqual.project(settings, catch=1000, bycatch=[1, 2], years=50, goal=0.2)
    assert "The catch beside the options cannot be taken" in beside.warnings[0]


@pytest.mark.parametrize(
    "males", [{}, {"male_age_at_recruitment": 6}, {"male_adult_survival": 0.85}]
)
def test_a_rate_of_the_mature_takes_that_share_of_each_sex(males):
    changes = ON_MATURE | {f"parameters.{name}": value for name, value in males.items()}
    summary = rorqual.project(changed(AGED, changes)).summary
    assert summary["options"]["0.03"]["depletion"]["median"] == pytest.approx(0.703, abs=5e-4)
    assert summary["msyl_depletion"] == pytest.approx(0.703, abs=5e-4)
    if "male_adult_survival" not in males:
        assert summary["largest_removal"] == pytest.approx(0.03, rel=2e-4)


def test_msyl_is_judged_on_its_own_component():
    """At 65% of K in ages 1+, the mature are below an MSYL of 60%."""
    settings = changed(AGED, ON_MATURE | {"catch.rate": 0.032})
    option = rorqual.project(settings).summary["options"]["0.032"]
    assert option["depletion"]["median"] > 0.6
    assert option["above_msyl_probability"] == 0


def test_the_yield_curve_of_unlike_sexes_peaks_at_the_most_that_lasts():
    changes = {"parameters.age_at_recruitment": 3, "parameters.male_age_at_recruitment": 12}
    changes |= {f"model.{name}_component": "recruited" for name in ("msyr", "msyl")}
    settings = changed(AGED, changes | {"parameters.msyr": 0.03})
    curves = rorqual.yield_curve(settings).summary
    assert curves["estimates"]["msy_recruited"]["estimate"] == pytest.approx(121.6, abs=0.05)
    assert "The sexes differ" in curves["notes"][-1]
    lasting = rows_of(rorqual.project(settings, catch_rate=0.03, years=400), "0.03")["catch"][399]
    assert lasting == pytest.approx(121.5, abs=0.05)


def test_a_largest_catch_that_may_end_the_stock_is_warned_of():
    result = rorqual.project(UNCERTAIN, years=100, goal=0.1, probability=0.8)
    assert result.summary["options"]["largest"]["extinction_probability"] > 0.1
    assert "chance that the stock dies out within 100 years" in result.warnings[0]


def test_the_printed_limit_meets_the_goal_and_no_larger_catch_seems_to():
    largest = rorqual.project(UNCERTAIN).summary["largest_removal"]
    above = round(1.003 * largest, 1)
    result = rorqual.project(UNCERTAIN, catch=[200, above, 10])
    printed = float(result._report.headline.split(" is ")[1].split()[0])
    assert largest - 1 < printed <= largest
    table = result._report.terminal[0].frame
    titles = ["None", "10 a year", f"{printed:g} a year (largest)", f"{above} a year", "200 a year"]
    assert table["Catch"].tolist() == titles
    assert table["Above MSYL"][2] == "95%"
    assert 94.5 < float(table["Above MSYL"][3].rstrip("%")) < 95


def test_the_stated_error_of_the_largest_catch_is_its_scatter_over_seeds():
    settings = UNCERTAIN | {"replicates": 500, "goal": {"probability": 0.8}}
    runs = [rorqual.project(settings, seed=seed, threads=1).summary for seed in range(1, 26)]
    found = [each["estimates"]["largest_removal"] for each in runs]
    scatter = np.std([each["estimate"] for each in found], ddof=1)
    assert np.mean([each["mcse"] for each in found]) == pytest.approx(scatter, rel=0.35)


def test_the_risk_table_is_the_chance_of_msyl_in_round_years():
    result = rorqual.project(UNCERTAIN, catch=[100, 200])
    risk = result.tables["risk"].set_index("option")
    assert risk.columns.tolist() == ["2030", "2035", "2040", "2045", "2050", "2055"]
    expected = rows_of(result, "200")["above_msyl_probability"][risk.columns.astype(int)]
    assert risk.loc["200"].tolist() == expected.tolist()
    assert risk.loc["200"].is_monotonic_decreasing


def test_the_risk_of_a_stock_near_K_has_its_worked_values(cli):
    cli("example", "catch-limit")
    tables = ("catch-limit-invented-catches.csv", "--surveys", "catch-limit-invented-surveys.csv")
    assert cli("init", "--catches", *tables).status == 0
    result = rorqual.project(rorqual.assess("stock.toml"), catch=[100, 200], years=30)
    risk = result.tables["risk"].set_index("option")["2055"]
    assert risk[["100", "200"]].tolist() == pytest.approx([0.98, 0.945], abs=0.012)


@pytest.mark.parametrize(
    ("chance", "goal", "shown"),
    [
        (0.9498, 0.95, "94.98%"),
        (0.946, 0.95, "94.6%"),
        (0.95, 0.95, "95%"),
        (0.9742, 0.974, "97.4%"),
        (0.993, 0.995, "99%"),
        (0.993, 0.95, ">99%"),
        (0.0, 0.95, "<1%"),
    ],
)
def test_a_chance_stays_on_its_side_of_the_goal(chance, goal, shown):
    assert odds(chance, goal) == shown


def test_no_limit_is_printed_as_more_than_it_is():
    assert [rounded_down(x) for x in (190.8, 3.0, 0.29, 1574.9)] == ["190", "3", "0.290", "1,574"]
    assert [rounded_down(135.25, 4, error) for error in (2, 0.2)] == ["135", "135.2"]
    for limit in np.random.default_rng(1).lognormal(2, 3, 300):
        assert 0.99 * limit < float(rounded_down(limit).replace(",", "")) <= limit
