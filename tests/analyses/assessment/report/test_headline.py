"""Each sentence of a headline is true of the whole posterior, and of the component it names."""

import re

import numpy as np
import pandas as pd
import pytest

import rorqual
from made_up_stock import logistic
from rorqual.analyses.assessment.report.wording import chance


def headline(result):
    return result._report.headline


def test_the_probability_above_msyl_is_the_share_of_draws_above_it():
    result = rorqual.assess(
        logistic({"year": 2005, "data.surveys.last_year": 2005, "parameters.abundance.year": 2005})
    )
    draws = result.posterior
    above = (draws["abundance"] / draws["K"] > 3.39 ** (-1 / 2.39)).mean()
    assert 0.2 < above < 0.8
    three_errors = 3 * 0.5 / draws["K"].size ** 0.5  # the saved draws are a resample
    assert result.summary["probability_above_msyl"] == pytest.approx(float(above), abs=three_errors)
    told = f"(MSYL) is {chance(result.summary['probability_above_msyl'])}."
    assert told in headline(result)


def with_ages(catch_in_2020=0, **model):
    catches = pd.DataFrame({"year": range(1990, 2021), "catch": [200] * 30 + [catch_in_2020]})
    recruits = {"type": "abundance", "component": "recruited", "estimate": 4000, "cv": 2}
    parameters = {"adult_survival": 0.96, "age_at_maturity": 9, "age_at_recruitment": 10}
    return {
        "year": 2020,
        "report_years": [2021],
        "catches": {"file": catches, "female_share": 0.7},
        "model": {"type": "age-structured", "max_age": 50, **model},
        "parameters": parameters | {"msyr": 0.02, "msyl": 0.6, "K": 10_000},
        "data": {str(year): recruits | {"year": year} for year in (2020, 2021)},
    }


def test_the_catch_that_holds_steady_holds_the_whales_that_it_names():
    text = headline(rorqual.assess(with_ages(), ess=10))
    catch = re.search(r"A catch of (\d+) that year would have held the number of recruited", text)
    now, then = rorqual.assess(with_ages(int(catch[1])), ess=10).tables["fit"]["median"]
    assert then == pytest.approx(now, abs=0.5)


def test_msyl_names_the_whales_that_it_counts():
    text = headline(rorqual.assess(with_ages(msyl_component="mature"), ess=10))
    assert "the mature whales were above their most productive level" in text


def test_a_surplus_under_one_whale_in_the_median_alone_is_given_with_its_probability():
    flat = pd.DataFrame({"year": [2005, 2010, 2015], "estimate": [5000, 5600, 5200], "cv": 0.2})
    parameters = {
        "max_growth_rate": {"uniform": [0, 0.118]},
        "z": 5,
        "K": {"loguniform": [1000, 30_000]},
    }
    catches = pd.DataFrame({"year": range(1950, 1970), "catch": 300})
    changes = {"parameters": parameters, "data.surveys.file": flat, "catches.file": catches}
    result = rorqual.assess(logistic(changes))
    surplus = result.posterior["replacement_yield"].to_numpy()
    assert np.median(surplus) < 1 < np.quantile(surplus, 0.95)
    told = re.search(r"one whale or more is (\d+)%", headline(result))
    assert int(told[1]) == pytest.approx(100 * (surplus >= 1).mean(), abs=1)
    assert "any catch would" not in headline(result)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"year": 1990, "data": None}, r"A catch of \d+ that year would have held it steady\.$"),
        ({"year": 2200}, r"under one whale, so any catch would have reduced it\.$"),
        ({"model.capacity": {"2010": 1, "2020": 0.7}}, "Even with no catch, it would have fallen"),
        (
            {"model.capacity": {"2010": 1, "2020": {"uniform": [0.7, 1.3]}}, "data": None},
            r"the probability of a fall even with no catch is [45]\d%",
        ),
    ],
)
def test_the_last_sentence_follows_the_surplus(changes, words):
    fixed = {"max_growth_rate": 0.06, "z": 2.39, "K": 8000}
    assert re.search(
        words, headline(rorqual.assess(logistic({"parameters": fixed, **changes}), ess=2000))
    )
