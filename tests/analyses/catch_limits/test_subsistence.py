"""The interim and the Gray Whale Strike Limit Algorithms."""

import numpy as np
import pandas as pd
import pytest

import rorqual
from rorqual.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

CATCHES = pd.DataFrame({"year": range(1930, 2020), "catch": 100.0})
SURVEYS = pd.DataFrame({"year": [2005, 2015], "estimate": [18_000, 20_000], "cv": 0.1})


def interim(**changes):
    return rorqual.limit(**{"rule": "interim", "surveys": SURVEYS, "year": 2020, **changes})


def gray_whale(**changes):
    return interim(**{"rule": "gray-whale", "catches": CATCHES, "need": 120, **changes})


def test_the_interim_limit_is_two_percent_of_the_lower_bound_or_the_need():
    found = interim()
    assert found.summary["limit"] == pytest.approx(400 * np.exp(-0.1645))
    assert found.summary["block_limit"] == 6 * found.summary["limit"]
    assert found.warnings == []
    assert "algorithms of their own" in repr(found).replace("\n", " ")
    capped = interim(need=50, block_years=5).summary
    assert (capped["limit"], capped["block_limit"]) == (50, 250)
    assert capped["limit_before_need"] == found.summary["limit"]
    assert interim(need=0).summary["limit"] == 0


def test_the_interim_rule_says_when_it_is_a_candidate_or_rests_on_an_old_survey():
    assert "never adopted" in interim(weighted=True).summary["cautions"][-1]
    assert interim(year=2025).warnings == []
    assert "11 years old" in interim(year=2026).warnings[0]


def test_the_fit_recovers_a_stock_that_follows_its_model():
    sizes = [0.255 * 21_000]
    for catch in CATCHES["catch"]:
        sizes.append(sizes[-1] * (1 + 0.03 * (1 - (sizes[-1] / 21_000) ** 2.39)) - catch)
    found = gray_whale(surveys=SURVEYS.assign(estimate=[sizes[75], sizes[85]]))
    fit = found.summary["parts"]["fit"]
    assert (fit["K"], fit["r"], fit["abundance"]) == pytest.approx(
        (21_000, 0.03, sizes[-1]), rel=1e-5
    )
    assert (found.summary["limit"], found.warnings) == (120, [])
    assert "no rule for any other stock" in repr(found).replace("\n", " ")


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"catches": CATCHES.query("year != 2015")}, "no catch in 2015"),
        ({"surveys": SURVEYS.assign(estimate=[3000, 1200])}, "filter part is on its floor"),
        ({"surveys": SURVEYS.assign(estimate=[2e5, 3e5])}, "on the rule's bound of 50,000"),
    ],
)
def test_the_gray_whale_rule_warns_when_its_bounds_decide(changes, warning):
    assert warning in " ".join(gray_whale(**changes).warnings)


@pytest.mark.parametrize(
    ("rule", "changes", "message"),
    [
        (interim, {"year": None}, "^year: this is missing"),
        (interim, {"year": 2015}, "survey of 2015 is not before 2015"),
        (interim, {"surveys": SURVEYS.assign(estimate=[0, 900])}, "estimate for 2005 is zero"),
        (interim, {"surveys": SURVEYS.assign(year=2015)}, "more than one estimate for 2015"),
        (interim, {"catches": CATCHES}, "the rule interim does not use it"),
        (gray_whale, {"need": None}, "^need: this is missing"),
        (gray_whale, {"block_years": 6}, "the rule gray-whale does not use it"),
        (gray_whale, {"surveys": SURVEYS.assign(year=[1925, 2015])}, "1925 is not after 1930"),
        (gray_whale, {"catches": CATCHES.assign(catch=9000)}, "no stock with a K of 50,000"),
    ],
)
def test_bad_input_is_refused_with_its_fix(rule, changes, message):
    with pytest.raises(InputError, match=message):
        rule(**changes)


@pytest.mark.long
@pytest.mark.parametrize("rule", [interim, gray_whale])
def test_the_reports_carry_the_cautions(rule, tmp_path, check_report):
    result = rule()
    assert result.summary["cautions"][0] in check_report(result.save(tmp_path)).inner_text("body")
