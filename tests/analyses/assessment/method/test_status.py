import numpy as np
import pandas as pd
import pytest

import rorqual
from made_up_stock import logistic
from rorqual.analyses.assessment.method.learning import Learning
from rorqual.analyses.assessment.method.status import Kobe
from rorqual.analyses.assessment.report.status import REGIONS, regions

AGES = {"adult_survival": 0.96, "age_at_maturity": 9, "age_at_recruitment": 5}


def fixed(parameters, catch, years=range(2019, 2020), **model):
    return {
        "year": years[-1] + 1,
        "catches": {"file": pd.DataFrame({"year": years, "catch": catch})},
        "model": {"type": "logistic", "start_year": years[0], **model},
        "parameters": parameters,
    }


def test_the_worked_point_of_the_kobe_plot():
    parameters = {"K": 12_000, "initial_depletion": 0.75, "msyl": 0.6, "msyr": 0.02}
    kobe = rorqual.assess(fixed(parameters, 90), ess=10).summary["kobe"]
    assert kobe["year"] == 2019
    assert (kobe["abundance_over_msyl"], kobe["catch_rate_over_msyr"]) == pytest.approx((1.25, 0.5))
    assert kobe["quarters"] == {"green": 1, "orange": 0, "yellow": 0, "red": 0}


def test_each_quarter_holds_its_own_draws():
    x, y = np.repeat([[2, 2, 0.5, 0.5], [0.5, 2, 0.5, 2]], [1, 2, 3, 4], axis=1)
    assert Kobe(x[None], y[None]).quarters() == {
        "green": 0.1,
        "orange": 0.2,
        "yellow": 0.3,
        "red": 0.4,
    }


def test_the_regions_hold_their_shares_of_the_draws():
    rng = np.random.default_rng(1)
    x = rng.normal(1, 0.2, 5000)
    y = np.exp(rng.normal(-x / 2, 0.2))
    for share, (across, low, high) in zip(REGIONS, regions(x, y, 2, 2), strict=True):
        inside = (np.interp(x, across, low) < y) & (y < np.interp(x, across, high))
        assert inside.mean() == pytest.approx(share, abs=0.04)


def test_the_worked_point_of_the_production_curve():
    parameters = {"K": 10_000, "initial_depletion": 0.6, "z": 2.39, "max_growth_rate": 0.04}
    curve = rorqual.assess(fixed(parameters, 0), ess=10).tables["production"]
    assert np.interp(6000, curve["abundance"], curve["median"]) == pytest.approx(169.2, abs=0.05)


def test_a_stock_with_ages_settles_on_its_production_curve_and_at_msy_in_the_kobe_plots_centre():
    parameters = {**AGES, "K": 10_000, "initial_depletion": 0.8, "msyr": 0.03, "msyl": 0.6}
    model = {"type": "age-structured", "max_age": 40}
    model |= {"msyr_component": "recruited", "msyl_component": "mature"}
    first = rorqual.assess(fixed(parameters, 100, range(1600, 2020), **model), ess=10)
    curve, found = first.tables["production"], first.summary["posterior"]
    settled = np.interp(found["abundance"]["median"], curve["abundance"], curve["median"])
    assert settled == pytest.approx(100, rel=0.02)
    assert curve["median"].max() == pytest.approx(found["msy"]["median"], rel=0.01)
    at_msy = fixed(parameters, found["msy"]["median"], range(1100, 2020), **model)
    kobe = rorqual.assess(at_msy, ess=10).summary["kobe"]
    assert (kobe["abundance_over_msyl"], kobe["catch_rate_over_msyr"]) == pytest.approx(
        (1, 1), abs=0.03
    )


def test_the_worked_ratios_of_posterior_to_prior():
    found = Learning.of((0.059, 0.118 / 12**0.5), (0.04, 0.01))
    assert found[:3] == pytest.approx((0.678, 0.1875, 0.914), abs=5e-4)


def test_the_report_says_which_estimates_the_data_barely_moved():
    census = {"census": {"type": "abundance", "year": 2010, "estimate": 5000, "cv": 0.1}}
    # The data remove 22% of the variance of depletion, which few draws cannot tell from 25%.
    result = rorqual.assess(logistic({"data": census}), ess=100_000)
    moved = result.tables["learning"].set_index("quantity")["barely_moved"]
    assert moved[moved].index.tolist() == ["depletion", "max_growth_rate"]
    finding = result.tables["acceptance"].set_index("check")["finding"]["Prior against posterior"]
    assert "barely moved the share of K in 2020 and maximum growth rate" in finding
