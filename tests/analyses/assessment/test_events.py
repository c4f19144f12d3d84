"""Mortality events in a stock file, and in `hit` and `fit`. All inputs are invented."""

import numpy as np
import pandas as pd
import pytest

import rorqual
from made_up_stock import logistic
from rorqual import InputError

YEARS = np.arange(1990, 2020, 2)


def struck(mortality, **changes):
    """Exact counts of a stock at K = 5000, with r = 0.05, that lost 30% in 2005."""
    sizes = [5000.0]
    for year in range(1990, 2020):
        grown = sizes[-1] * (1 + 0.05 * (1 - sizes[-1] / 5000))
        sizes.append(grown * (0.7 if year == 2005 else 1))
    counts = pd.DataFrame({"year": YEARS, "estimate": np.array(sizes)[YEARS - 1990], "cv": 0.03})
    return logistic(
        {
            "catches.file": pd.DataFrame({"year": [1990], "catch": [0]}),
            "parameters.z": 1,
            "data.surveys.file": counts,
            "events.bloom": {"years": [2005], "mortality": mortality},
        }
        | changes
    )


def test_an_assessment_finds_a_die_off_and_says_what_it_took():
    result = rorqual.assess(struck({"uniform": [0, 0.6]}), ess=1000, threads=1)
    assert result.summary["posterior"]["event_mortality_bloom"]["median"] == pytest.approx(
        0.3, abs=0.005
    )
    (took,) = result.tables["events"].to_dict("records")
    assert (took["event"], took["years"]) == ("bloom", "2005")
    assert took["deaths_median"] == pytest.approx(1500, rel=0.02)
    assert not result.warnings


def test_events_that_share_a_year_share_its_deaths():
    fixed = {"parameters": {"max_growth_rate": 0, "z": 1, "K": 5000}, "data": {}}
    nets = {"events.nets": {"first_year": 2005, "last_year": 2006, "mortality": 0.51}}
    table = rorqual.assess(struck(0.3, **fixed, **nets), ess=10, threads=1).tables["events"]
    together = 5000 * (1 - 0.7**3)
    assert table["deaths_median"].tolist() == pytest.approx(
        [together / 3, together * 2 / 3 + (5000 - together) * 0.51]
    )


def test_fit_estimates_an_events_mortality():
    estimates = rorqual.fit(struck({"uniform": [0, 0.6]}), profile=[], threads=1).summary[
        "estimates"
    ]
    found = {name: estimates[name]["estimate"] for name in ("event_mortality_bloom", "K")}
    assert found == pytest.approx({"event_mortality_bloom": 0.3, "K": 5000}, rel=1e-3)


def test_hit_goes_through_an_event():
    (row,) = rorqual.hit(struck(0.3), msyr=0.025, abundance=3500, year=2006).summary["hits"]
    assert row["K"] == pytest.approx(5000)


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ({"mortality": 0.1}, "its years are missing"),
        ({"last_year": 2005, "mortality": 0.1}, "its years are missing"),
        ({"years": [2005]}, "mortality.*missing"),
        ({"years": [2005], "mortality": 30}, "0.05 for 5%"),
        ({"years": [2005], "mortality": 1}, "below 1"),
        ({"years": [], "mortality": 0.1}, "years"),
        ({"years": [2005, 2005], "mortality": 0.1}, "2005 is listed twice"),
        ({"years": [2005], "first_year": 2005, "mortality": 0.1}, "years and first_year conflict"),
        ({"first_year": 2005, "last_year": 2004, "mortality": 0.1}, "Swap them"),
        ({"years": [1989], "mortality": 0.1}, "before the model starts in 1990"),
        ({"years": [2005, 2020], "mortality": 0.1}, r"report_years = \[2021\]"),
        ({"first_year": 2050, "mortality": 0.1}, "the model ends at the start of 2020"),
        ([2005], "a table with a name of your own"),
    ],
)
def test_a_faulty_event_is_refused_with_its_fix(event, message):
    with pytest.raises(InputError, match=f"events.bloom.*{message}"):
        rorqual.check(struck(0.3, **{"events.bloom": event}))
