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


def test_the_chance_of_a_later_death_is_stated():
    result = rorqual.assess(planned(report_years=[2000, 2025, 2050]), ess=2000, threads=1)
    chances = result.summary["probability_died_out"]
    dead = float((result.posterior["abundance_2050"] == 0).mean())
    assert chances == {"2025": pytest.approx(0), "2050": pytest.approx(dead, abs=0.01)}
    (warning,) = (one for one in result.warnings if "died out" in one)
    assert dead > 0.995
    assert "by 2050 with a probability of over 99%" in warning
    assert not rorqual.assess(planned(report_years=[2025]), ess=500, threads=1).warnings


def test_losing_a_sex_is_dying_out_in_later_years_too():
    stock = aged(report_years=[2021, 2060])
    stock["catches"] = {
        "past": catches((1950, 1979, 300)),
        "plan": catches((2030, 2030, 50_000)) | {"female_share": 0},
    }
    result = rorqual.assess(stock, ess=300, threads=1)
    alive = (result.posterior["trajectory"] > 0).mean(("chain", "draw"))
    assert alive.sel(year=[2030, 2031, 2060]).values.tolist() == [1, 0, 0]


@pytest.mark.parametrize("command", [rorqual.fit, rorqual.hit])
def test_a_lethal_plan_moves_no_best_fit(command):
    lethal = catches((1950, 1979, 300), (2020, 2049, 900))
    now, ahead = (command(planned(catches=lethal, report_years=years)) for years in ([], [2050]))
    if command is rorqual.hit:
        assert ahead.tables["hits"]["K"].tolist() == pytest.approx(now.tables["hits"]["K"].tolist())
        assert not ahead.tables["hits"]["abundance_2050"].any()
    else:
        assert ahead.summary["estimates"]["K"] == now.summary["estimates"]["K"]
        assert ahead.summary["estimates"]["abundance_2050"]["estimate"] == 0


@pytest.mark.parametrize("year", [2010, 2017, 2025])
def test_a_fall_in_K_that_the_logistic_step_overshoots_is_named(year):
    stock = halving(report_years=[2030])
    stock["model"]["capacity"] = {str(year - 1): 1, str(year): 0.5}
    result = rorqual.assess(stock, ess=500, threads=1)
    assert any("overshoots" in one and "fall more slowly" in one for one in result.warnings)
    assert any("of the prior was lost" in one for one in result.warnings) == (year < 2020)
    assert ("overshot" in result.summary["diagnostics"]["infeasible"]) == (year < 2020)
    stock["model"]["capacity"] = {str(year - 1): 1, str(year + 30): 0.5}
    assert not any(
        "overshoots" in one for one in rorqual.assess(stock, ess=500, threads=1).warnings
    )


@pytest.mark.parametrize("command", [rorqual.assess, rorqual.fit, rorqual.hit])
@pytest.mark.parametrize(("z", "swings"), [(11, True), (5, False)])
def test_a_stock_that_never_settles_draws_a_warning(command, z, swings):
    scale = {"K": {"loguniform": [1000, 30_000]}}
    stock = planned(parameters={"max_growth_rate": 0.25, "z": z, **scale})
    options = {rorqual.assess: {"ess": 300}, rorqual.hit: {"msyr": 0.22}}.get(command, {})
    assert any("never settle" in one for one in command(stock, **options).warnings) == swings
