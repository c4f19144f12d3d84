import numpy as np
import pandas as pd
import pytest

import rorqual

KILLS = ("--catches", "bowhead-prewhaling-kills.csv")
CATCHES = pd.DataFrame({"year": [1850, 1851, 1852], "catch": [900, 700, 400]})
STOCK = {"catches": CATCHES, "recruitment": 0, "residual": 100}
RISING = pd.DataFrame({"year": [1850, 1851, 1852], "catch": [10, 20, 30], "effort": 1})


def run(**stocks):
    return rorqual.prewhaling({"stocks": stocks})


def bounds(summary):
    return summary["lower_bound"], summary["upper_bound"]


def test_flags_alone_give_the_initial_size_and_a_run_that_can_be_repeated(cli):
    cli("example", "bowhead-prewhaling")
    flags = "--first-year 1849 --last-year 1914 --recruitment 0.05 --residual 1000 --json"
    found = cli("prewhaling", *KILLS, *flags.split(), "--no-report", "--out", "out").json
    assert found["initial_size"] == pytest.approx(10369.00, abs=0.005)
    assert found["diagnostics"]["warnings"] == []
    again = rorqual.prewhaling(**rorqual.load("out").restore_inputs("again"))
    assert again.summary["stocks"] == found["stocks"]


def test_ranges_give_bounds_and_no_single_size():
    ranges = {"recruitment": np.array([0.1, 0]), "residual": (0, 100), "loss_rate": [0, 0.2]}
    summary = rorqual.prewhaling(catches=CATCHES, **ranges).summary
    assert bounds(summary) == pytest.approx((900 + 700 / 1.1 + 400 / 1.21, 2000 / 0.8 + 100))
    assert summary["initial_size"] is None


def test_low_and_high_catches_are_both_run():
    catches = {"file": CATCHES.assign(most=1000), "between": ["catch", "most"]}
    assert bounds(run(a=STOCK | {"catches": catches}).summary) == (2100, 3100)


def test_years_without_a_catch_before_the_hunt_do_not_shrink_the_answer():
    padded = pd.concat([pd.DataFrame({"year": range(1800, 1850), "catch": 0}), CATCHES])
    summary = rorqual.prewhaling(catches=padded, recruitment=0.1, residual=0).summary
    assert summary["initial_size"] == pytest.approx(900 + 700 / 1.1 + 400 / 1.21)


def test_bounds_are_summed_over_stocks_unless_one_lacks_them():
    both = run(a=STOCK, b=STOCK | {"residual": [0, 500]}).summary
    assert bounds(both) == bounds(both["totals"]["back_calculation"]) == (4100, 4600)
    assert bounds(run(a=STOCK, b={"quoted": {"low": 50, "source": "x"}}).summary) == (2150, None)
    assert bounds(run(a=STOCK, b={"catch_effort": RISING}).summary) == (None, None)


def test_a_method_with_no_answer_says_why_beside_those_with_one():
    result = run(a=STOCK | {"catch_effort": RISING})
    leslie = result.summary["stocks"]["a"]["methods"]["leslie"]
    assert bounds(leslie) == (None, None)
    assert "does not fall" in leslie["reason"]
    assert "Leslie gives no answer" in result.warnings[0]
    assert result.tables["cases"]["initial_size"].tolist() == [2100]


def test_no_other_method_stands_in_for_the_one_asked_for():
    catches = pd.DataFrame({"year": range(1800, 1900), "catch": 10})
    with pytest.raises(rorqual.InputError, match="Back-calculation gives no answer"):
        rorqual.prewhaling(catches=catches, recruitment=-0.5, residual=10)
    with pytest.raises(rorqual.InputError, match="does not fall"):
        run(a=STOCK | {"catch_effort": RISING, "bounds_from": "leslie"})


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"last_year": 1860}, "taken to have none"),
        ({"first_year": 1851}, "900 whales were caught before 1851"),
        ({"recruitment": 0.2}, "more than whales can sustain"),
        ({"recruitment": 0.1, "first_year": 1840}, "stock grows from"),
        ({"recruitment": 0.05, "residual": None}, "only Rice's method"),
        ({"catch_effort": RISING.assign(year=[1850, 1851, 1854])}, "2 years absent"),
        ({"catch_effort": RISING.assign(year=[1851, 1852, 1853])}, "begin in 1851"),
    ],
)
def test_a_doubtful_answer_is_warned_of(changes, warning):
    assert warning in " ".join(run(a=STOCK | changes).warnings)


@pytest.mark.parametrize(
    ("stock", "message"),
    [
        ({"catch_effort": RISING}, "give no size.*does not fall"),
        ({"catch_effort": RISING[:2]}, "needs 3 seasons"),
        ({"catch_effort": RISING.assign(year=1850)}, "both are for year 1850"),
        ({"catch_effort": RISING.assign(effort=-1)}, "at least 0"),
        ({"catches": CATCHES}, "no method can run"),
        (STOCK | {"recruitment": 5}, "stocks.a.recruitment.*0.05 means 5%"),
        (STOCK | {"loss_rate": 1}, "stocks.a.loss_rate"),
        (STOCK | {"residual": []}, "stocks.a.residual"),
        (STOCK | {"residual": list(range(2001))}, "limit is 2,000"),
        (STOCK | {"first_year": 1900, "last_year": 1910}, "no whales were caught"),
        (STOCK | {"bounds_from": "allen"}, "needs catch and effort"),
        (STOCK | {"bounds_from": "quoted"}, "nothing is quoted"),
        (STOCK | {"equilibrium": {"first_year": 1700}}, "from 1850 to 1852"),
        ({"peak_decade": {"landed": 5, "vessel_years": 3}}, "conflicts"),
        ({"peak_decade": {"vessel_years": 3}}, "whales_per_vessel_year"),
        ({"quoted": {"low": 9, "high": 1, "source": "x"}}, "Swap them"),
        ({"first_year": 1850}, "needs annual catches"),
    ],
)
def test_bad_stocks_are_refused(stock, message):
    with pytest.raises(rorqual.InputError, match=message):
        run(a=stock)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--recruitment 0.05", "--residual: this is missing"),
        ("--recruitment 0.05 --residual -1", "--residual: found -1"),
        ("--recruitment 0 --residual 1 --first-year 1950 --last-year 1900", "--first-year"),
        ("--recruitment 0 --residual 1 --all-scenarios", "belong to a settings file"),
        ("bowhead-prewhaling.toml", "--catches conflicts"),
    ],
)
def test_bad_flags_are_named_and_nothing_is_written(cli, tmp_path, flags, message):
    cli("example", "bowhead-prewhaling")
    outcome = cli("prewhaling", *KILLS, *flags.split())
    assert outcome.status == 2
    assert message in outcome.stderr
    assert not (tmp_path / "results").exists()


@pytest.mark.long
def test_the_report_shows_every_method_with_its_assumptions(cli, check_report):
    cli("example", "bowhead-prewhaling")
    assert cli("prewhaling", "bowhead-prewhaling.toml", "--all-scenarios", "--out", "o").status == 0
    text = check_report("o/reference").inner_text("body")
    for words in ("at least 49,517", "10,333 to 23,052", "4,380", "equation is assumed"):
        assert words in text
    text = check_report("o/simulated-effort").inner_text("body")
    for words in ("simulated", "Leslie. A closed stock", "DeLury", "Allen's", "95% confidence"):
        assert words in text
