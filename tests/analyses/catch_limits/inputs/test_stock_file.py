"""A limit from a stock file's catches and surveys."""

import pandas as pd
import pytest

import rorqual
from rorqual.errors import InputError

CATCHES = pd.DataFrame({"year": range(1990, 2010), "male": 15, "female": 30, "unknown": 5})
SURVEYS = pd.DataFrame({"year": [1999, 2009], "estimate": [5000, 4000], "cv": 0.25})
CORRELATION = pd.DataFrame({"year_a": [1999], "year_b": [2009], "correlation": [0.6]})


def stock(catches=(), surveys=(), **data):
    return {
        "name": "Test whales",
        "catches": {"file": CATCHES, **dict(catches)},
        "model": {"type": "logistic"},
        "parameters": {"max_growth_rate": 0.04, "msyl": 0.6, "K": {"uniform": [2000, 20_000]}},
        "data": {"surveys": {"type": "abundance", "file": SURVEYS, **dict(surveys)}, **data},
    }


def from_tables(**changes):
    given = {"catches": CATCHES, "surveys": SURVEYS, "year": 2010, **changes}
    return pytest.approx(rorqual.limit(**given).summary["limit"], rel=1e-9)


@pytest.mark.parametrize(
    ("settings", "tables"),
    [
        (stock(), {}),
        (stock() | {"year": 2018}, {"year": 2018}),
        (stock(surveys={"correlation": CORRELATION}), {"correlation": CORRELATION}),
        (stock(surveys={"bias": 0.5}), {"surveys": SURVEYS.assign(estimate=[10_000, 8000])}),
        (stock(surveys={"additional_cv": 0.1}), {"surveys": SURVEYS.assign(cv=0.0725**0.5)}),
        (stock({"multiplier": 2}), {"catches": CATCHES.assign(male=30, female=60, unknown=10)}),
        (
            stock(census={"type": "abundance", "year": 2009, "estimate": 9000, "cv": 0.25}),
            {"surveys": SURVEYS.assign(estimate=[5000, 6000], cv=[0.25, 0.25 / 2**0.5])},
        ),
    ],
)
def test_the_limit_is_that_of_the_files_tables(settings, tables):
    assert rorqual.limit(settings).summary["limit"] == from_tables(**tables)


def test_catches_before_a_recent_start_still_count():
    settings = stock() | {"model": {"type": "logistic", "start_year": 1999}}
    settings["parameters"]["abundance"] = {"uniform": [1000, 9000], "year": 1999}
    assert rorqual.limit(settings).summary["limit"] == from_tables()


def test_options_and_scenarios_apply():
    settings = stock() | {"scenarios": {"halved": {"data": {"surveys": {"bias": 2}}}}}
    assert rorqual.limit(settings, tuning=0.6).summary["limit"] == from_tables(tuning=0.6)
    found = rorqual.limit(settings, rule="pbr", scenario="halved").summary
    assert found["limit"] == from_tables(
        rule="pbr", catches=None, surveys=None, abundance=2000, cv=0.25
    )
    assert (found["name"], found["scenario"]) == ("Test whales", "halved")


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        (
            stock(index={"type": "abundance", "file": SURVEYS / [1, 9, 1], "bias": "free"}),
            "data.index",
        ),
        (
            stock({"multiplier": {"uniform": [1, 1.4]}}),
            "catches.multiplier, and takes its median, 1.2",
        ),
        (
            stock(surveys={"additional_cv": {"uniform": [0, 1]}}),
            "prior on data.surveys.additional_cv",
        ),
    ],
)
def test_what_the_rule_cannot_use_is_named(settings, warning):
    (found,) = rorqual.limit(settings, sex_ratio_years=0).warnings
    assert warning in found


@pytest.mark.parametrize(
    ("settings", "options", "message"),
    [
        (stock(surveys={"bias": "free"}), {}, "an index or a count of one part will not do"),
        (stock(), {"year": 2009}, "has a survey of 2009. Give 2010 or later"),
        (stock(), {"surveys": SURVEYS}, "the stock file gives the data"),
        (stock(), {"rule": "strike"}, "Assess the stock"),
    ],
)
def test_what_cannot_give_a_limit_is_refused(settings, options, message):
    with pytest.raises(InputError, match=message):
        rorqual.limit(settings, **options)


def test_the_file_that_init_writes_gives_the_examples_limit_and_can_be_run_again(cli):
    cli("example", "catch-limit")
    tables = (f"--{kind}=catch-limit-invented-{kind}.csv" for kind in ("catches", "surveys"))
    cli("init", *tables)
    found = cli(
        "limit", "stock.toml", "--tuning", 0.6, "--json", "--no-report", "--out", "out"
    ).json
    assert (
        found["limit"] == rorqual.limit("catch-limit.toml", scenario="tuning-0.60").summary["limit"]
    )
    assert found["diagnostics"]["warnings"] == []
    saved = rorqual.load("out")
    again = rorqual.limit(saved.restore_inputs("again"), **saved.provenance["options"])
    assert again.summary["limit"] == found["limit"]
