"""What follows the last known year is a forecast: it moves no estimate. All inputs are invented."""

import numpy as np
import pandas as pd
import pytest

import rorqual

SURVEYS = pd.DataFrame({"year": [1995, 2005, 2015], "estimate": [3100, 4400, 5200], "cv": 0.2})
AGED = {
    "model": {"type": "age-structured", "max_age": 20},
    "parameters": {
        "msyr": {"uniform": [0.01, 0.04]},
        "msyl": 0.6,
        "adult_survival": 0.96,
        "age_at_maturity": 6,
        "abundance": {"uniform": [500, 20000], "year": 2015},
    },
}


def catches(*spans):
    rows = [(year, catch) for first, last, catch in spans for year in range(first, last + 1)]
    return {"file": pd.DataFrame(rows, columns=["year", "catch"])}


def planned(**changes):
    return {
        "year": 2020,
        "catches": catches((1950, 1979, 300), (2020, 2049, 350)),
        "model": {"type": "logistic"},
        "parameters": {
            "max_growth_rate": {"uniform": [0, 0.1]},
            "msyl": 0.6,
            "abundance": {"uniform": [500, 20000], "year": 2015},
        },
        "data": {"surveys": {"type": "abundance", "file": SURVEYS}},
    } | changes


def halving(**changes):
    stock = planned(catches=catches((1950, 1979, 300)), **changes)
    stock["model"] = {"type": "logistic", "capacity": {"2024": 1, "2025": 0.5}}
    stock["parameters"]["msyl"] = 0.75
    return stock


def bounded(**changes):
    stock = planned(**changes)
    stock["data"]["least"] = {"type": "minimum", "animals": 1000}
    return stock


def aged(**changes):
    return planned(**AGED, **changes)


@pytest.mark.parametrize("stock", [planned, halving, bounded, aged])
def test_asking_for_a_later_year_moves_no_other_figure(stock):
    now, ahead = (
        rorqual.assess(stock(report_years=years), ess=500, threads=1).summary
        for years in ([], [2050])
    )
    assert ahead["posterior"]["abundance_2050"]["q2.5"] == 0
    for part in ("posterior", "prior"):
        for name, statistics in now[part].items():
            assert ahead[part][name] == pytest.approx(statistics, rel=1e-6), name
    assert ahead["diagnostics"]["log_evidence"] == now["diagnostics"]["log_evidence"]


@pytest.mark.parametrize("stock", [planned, aged])
def test_a_draw_that_dies_later_stays_dead(stock):
    result = rorqual.assess(stock(report_years=[2060]), ess=300, threads=1)
    sizes = result.posterior["trajectory"].values[0]
    dead = sizes == 0
    assert 0.05 < dead[:, -1].mean() < 1
    assert not dead[:, : 2020 - 1950 + 1].any()
    assert (np.diff(dead.astype(int), axis=1) >= 0).all()
    assert (sizes[~dead] >= 1).all()
