"""Stock files from several tables or none, and whales that two series would count twice."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rorqual
from rorqual import InputError
from rorqual.analyses.assessment.init import draft_stock

MEANINGS = Path(__file__).parents[2] / "tables" / "data" / "meanings"
FILES = {
    "shore.csv": "year,catch|1950,10|1951,40|1952,120|1953,260",
    "pelagic.csv": "year;north;south|1952;5;7|1953;20;31|1954;60;80",
    "aerial.csv": "year,estimate,cv|2005,9000,0.2|2015,11000,0.2",
    "ship.csv": "year,estimate|1995,7000|2010,9900",
    "ship-errors.csv": "year,se|2010,990|1995,1400",
    "beach.csv": "year,N,cv|1990,52,0.2|2000,61,0.2|2012,70,0.2",
    "areas.csv": "year,area,catch|1990,N,4|1990,S,6|1991,N,5|1991,S,6|1992,N,15|1992,S,26",
    "fleets.csv": "year,North,South,Sum|1990,4,6,10|1991,5,6,11|1992,15,26,41",
    "whole.csv": "year,catch|1990,10|1991,11|1992,41",
}


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text.replace("|", "\n"))


def written(path="stock.toml"):
    return tomllib.loads(Path(path).read_text(encoding="utf-8"))


def stock(catches, **surveys):
    return {
        "catches": catches,
        "model": {"type": "logistic"},
        "parameters": {"max_growth_rate": 0.04, "msyl": 0.6, "K": {"uniform": [5000, 20000]}},
        "data": {"surveys": {"type": "abundance", "file": "aerial.csv", **surveys}},
    }


def test_several_catches_series_and_indices_go_into_one_file(cli):
    flags = ["--catches", "shore.csv", "pelagic.csv", "--surveys", "aerial.csv"]
    flags += ["--surveys", "ship.csv", "--surveys-set", "2:errors=ship-errors.csv"]
    flags += ["--indices", "beach.csv", "new/stock.toml"]
    assert '--catches-set "2:add=north,south"' in cli("init", *flags).stderr
    assert cli("init", *flags, "--catches-set", "2:add=north,south").status == 0
    summary = cli("check", "new/stock.toml", "--json").json
    assert summary["diagnostics"]["warnings"] == []
    assert summary["catches"]["total"] == 633
    assert [each["cv"] for each in summary["data"]["ship"]["estimates"]] == [0.2, 0.1]
    data = written("new/stock.toml")["data"]
    assert {name: each.get("bias") for name, each in data.items()} == {
        "aerial": None,
        "ship": None,
        "index": "free",
    }
    low, high = written("new/stock.toml")["parameters"]["abundance"]["loguniform"]
    assert low < 7000 / 5 and high > 7000 * 5  # scaled by the estimates, not by the index


def test_several_data_frames_are_each_saved():
    frames = [pd.read_csv("shore.csv"), pd.read_csv("whole.csv")]
    surveys = {"file": pd.read_csv("ship.csv"), "errors": pd.read_csv("ship-errors.csv")}
    inputs = rorqual.check(rorqual.init(catches=frames, surveys=surveys)).inputs
    assert [inputs[key].iloc[:, 1].sum() for key in inputs] == [430, 62, 16900]


@pytest.mark.parametrize("catches", [None, "header.csv"])
def test_a_stock_with_no_catches_starts_at_its_first_survey(catches):
    Path("header.csv").write_text("year,catch\n")
    path = rorqual.init(catches=catches, surveys="aerial.csv")
    assert (written()["catches"], written()["model"]["start_year"]) == ({"none": True}, 2005)
    result = rorqual.assess(path, ess=300, threads=1)
    assert "No whales were killed." in result.summary["assumptions"]
    assert 8000 < result.summary["posterior"]["abundance"]["median"] < 14000


def test_no_catches_need_a_start_year():
    with pytest.raises(InputError, match=r"model\.start_year"):
        rorqual.check(stock({"none": True}))


@pytest.mark.parametrize(
    ("first", "catches", "is_late"),
    [
        (1993, [240, 249, 228, 217, 231, 255, 234, 243], True),
        (1960, [240, 249, 228, 217, 131, 55, 34, 13], True),
        (1993, [10, 40, 120, 260, 380, 420, 400, 350], False),
        (1993, [0, 249, 228, 217, 231, 255, 234, 243], False),
        (1850, [940, 849, 628, 417, 131, 55, 34, 13], False),
    ],
)
def test_a_table_that_opens_at_full_height_starts_the_model_late(first, catches, is_late):
    frame = pd.DataFrame({"year": first + np.arange(8), "catch": catches})
    start = draft_stock(catches=frame, surveys="aerial.csv").assumptions[0]
    assert (start.key, start.value) == ("model.start_year", 2005 if is_late else None)
    assert ("already as large as the later ones" in start.sentence) == is_late
    assert rorqual.check(stock({"file": frame})).warnings == []


def test_a_late_table_no_longer_hides_a_depleted_stock():
    """Simulated with K = 30,000 and hunted from 1930, the stock is at 29% of K in 2023."""
    caught = [240, 249, 228, 217, 231, 255, 234, 243, 222, 211, 225, 249, 228, 237, 216]
    caught += [205, 219, 243, 222, 231, 210, 199, 213, 237, 216, 225, 204, 193, 207, 231]
    catches = pd.DataFrame({"year": range(1993, 2023), "catch": caught})
    surveys = pd.DataFrame({"year": [2000, 2010, 2020], "estimate": [7100, 7600, 8500], "cv": 0.3})
    result = rorqual.assess(rorqual.init(catches=catches, surveys=surveys), ess=1000, threads=1)
    depletion = result.summary["posterior"]["depletion"]
    assert depletion["q5"] < 0.29 < depletion["q95"]


def test_the_answer_comes_with_the_assumptions_of_the_file_as_it_stands(cli):
    cli("init", "--catches", "shore.csv", "--surveys", "aerial.csv")
    run = ("assess", "stock.toml", "--ess", 300, "--threads", 1, "--no-report")
    assert "The stock was unhunted, at K, in 1950." in cli(*run).stdout
    recent = cli(*run, "--scenario", "recent-start").stdout
    assert "unhunted" not in recent and "below K in 2005" in recent


def test_pups_are_not_taken_for_the_stock_in_silence(cli):
    outcome = cli("init", "--catches", "shore.csv", "--surveys", MEANINGS / "pups.csv")
    assert "count of pups alone" in outcome.stderr
    (doubt,) = rorqual.check("stock.toml").warnings
    assert doubt.remedies[0].record()["settings"] == {"data.surveys.bias": "free"}
    settled = stock({"file": "shore.csv"}, file=MEANINGS / "pups.csv", bias=0.2)
    assert rorqual.check(settled).warnings == []


def test_a_tables_remedies_have_their_keys_in_the_stock_file():
    with pytest.raises(InputError) as refusal:
        rorqual.check(stock({"north": {"file": "areas.csv"}}))
    assert refusal.value.remedies[0].record()["settings"] == {"catches.north.sum_over": ["area"]}
    (doubt,) = rorqual.check(stock({"file": MEANINGS / "title-thousands.csv"})).warnings
    assert doubt.remedies[0].record()["settings"] == {"catches.unit": 1000}


def test_check_lists_and_draws_what_was_read(cli, check_report):
    cli("init", "--catches", "shore.csv", "--surveys", MEANINGS / "variance.csv")
    shown = " ".join(cli("check", "stock.toml", "--out", "seen").stdout.split())
    assert 'estimate "Estimate"; variance "Variance"' in shown
    assert "1990 5,000 0.200 #" in shown and "1953 260 #" in shown
    assert rorqual.load("seen").figures == ["catches", "surveys"]
    assert check_report("seen").locator("figure svg").count() >= 2


AREAS, FLEETS = {"file": "areas.csv"}, {"file": "fleets.csv"}
SUMS = {"file": MEANINGS / "sum-rows.csv"}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (AREAS | {"sum_over": ["area"]}, AREAS | {"where": {"area": "N"}}),
        (AREAS | {"where": {"area": "n"}}, AREAS | {"where": {"area": "N"}}),
        (FLEETS | {"add": ["Sum"]}, FLEETS | {"add": ["South"]}),
        (FLEETS | {"add": ["South"]}, FLEETS | {"add": ["Sum"], "first_year": 1992}),
        (SUMS | {"where": {"area": "S"}}, SUMS | {"where": {"area": "All areas"}}),
    ],
)
def test_two_series_must_not_read_the_same_whales(first, second):
    with pytest.raises(InputError, match="would be counted twice"):
        rorqual.check(stock({"a": first, "b": second}))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (AREAS | {"where": {"area": "S"}}, AREAS | {"where": {"area": "N"}}),
        (FLEETS | {"add": ["North"]}, FLEETS | {"add": ["South"]}),
        (FLEETS | {"last_year": 1990}, FLEETS | {"add": ["North", "South"], "first_year": 1991}),
    ],
)
def test_series_that_are_apart_are_added_in_silence(first, second):
    result = rorqual.check(stock({"a": first, "b": second}))
    assert (result.summary["catches"]["total"], result.warnings) == (62, [])


@pytest.mark.parametrize(
    "others",
    [
        {"b": FLEETS},
        {"b": FLEETS | {"add": ["North"]}, "c": AREAS | {"where": {"area": "S"}}},
    ],
)
def test_the_same_whales_in_two_files_are_found_from_their_numbers(others):
    (doubt,) = rorqual.check(stock({"a": {"file": "whole.csv"}, **others})).warnings
    assert "may be counted twice" in doubt
