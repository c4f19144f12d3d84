"""`rorqual limit` by the Catch Limit Algorithm and by PBR."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rorqual
from rorqual.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

CATCHES = pd.DataFrame({"year": range(1990, 2010), "catch": 50})
SURVEYS = pd.DataFrame({"year": [1999, 2009], "estimate": [5000, 4000], "cv": 0.25})
ZERO = pd.DataFrame({"year": [2004], "estimate": 0, "multiplier": 500})
BASE = pytest.approx(25.55, abs=0.05)  # from a separate implementation, as is 18.96 below


def limit(**changes):
    return rorqual.limit(**{"catches": CATCHES, "surveys": SURVEYS, "year": 2010, **changes})


def by_sex(female, male):
    return pd.DataFrame({"year": CATCHES["year"], "female": female, "male": male})


def test_a_plain_stock_gives_its_limit_without_warnings():
    result = limit()
    assert result.summary["limit"] == result.summary["limit_before_phase_out"] == BASE
    assert result.summary["why_zero"] is None
    assert result.warnings == []


def test_the_order_of_rows_and_leading_zero_catches_do_not_matter():
    early = pd.DataFrame({"year": [1900], "catch": 0})
    shuffled = pd.concat([CATCHES, early]).sample(frac=1, random_state=1)
    assert limit(catches=shuffled, surveys=SURVEYS[::-1]).summary["limit"] == BASE


def test_correlations_are_matched_to_surveys_by_year():
    surveys = pd.DataFrame({"year": [2009, 1994, 1999], "estimate": [4e3, 6e3, 5e3], "cv": 0.25})
    pairs = pd.DataFrame(
        {"year_a": [1994, 1994, 1999], "year_b": [1999, 2009, 2009], "correlation": [0.8, 0, 0]}
    )
    square = pd.DataFrame(
        {"year": [2009, 1994, 1999], "1999": [0, 0.8, 1], "2009": [1, 0, 0], "1994": [0, 1, 0.8]}
    )
    first, second, independent = (
        limit(surveys=surveys, correlation=each).summary["limit"] for each in (pairs, square, None)
    )
    assert first == second < 0.95 * independent


def test_a_survey_that_saw_nothing_lowers_the_limit_and_delays_phase_out():
    summary = limit(surveys=pd.concat([SURVEYS, ZERO])).summary
    assert summary["limit"] == pytest.approx(18.96, abs=0.05)
    summary = limit(surveys=pd.concat([SURVEYS, ZERO.assign(year=2015)]), year=2020).summary
    assert (summary["last_survey_year"], summary["phase_out_factor"]) == (2015, 1)


def test_a_blank_estimate_beside_a_multiplier_is_not_dropped_silently():
    result = limit(surveys=pd.concat([SURVEYS, ZERO.assign(estimate=np.nan)]))
    assert result.summary["limit"] == BASE
    assert "row 3: there is no estimate" in result.warnings[0]
    assert "2 rows, 1999 to 2009" in result.summary["input_notes"][1]


def test_adjustments_come_in_order_year_by_year():
    catches = by_sex(np.r_[[0] * 15, [40] * 5], np.r_[[50] * 15, [10] * 5])
    result = limit(catches=catches, year=2017, other_deaths=4)
    full = limit(year=2017).summary["limit"]
    expected = np.maximum(full * np.array([1, 0.8, 0.6, 0.4, 0.2]) * 0.5 / 0.8 - 4, 0)
    assert list(result.summary["limits_by_year"].values()) == pytest.approx(expected)
    assert result.summary["limit_before_phase_out"] == full
    assert any("not been verified" in warning for warning in result.warnings)


@pytest.mark.parametrize(("years", "share"), [(None, 0.8), (8, 0.5), (0, None)])
def test_the_sex_ratio_is_of_the_latest_years_before_the_limit(years, share):
    catches = by_sex(np.r_[[0] * 15, [40] * 5], np.r_[[50] * 15, [10] * 5])
    catches.loc[20] = 2010, 0, 900
    assert limit(catches=catches, sex_ratio_years=years).summary["female_share"] == share


def test_a_named_tuning_is_its_probability():
    assert limit(tuning="0.60").summary["limit"] == limit(probability=0.5222).summary["limit"]
    assert "not an official value" in limit(tuning=0.66).warnings[0]


def test_a_longer_cycle_lists_whole_years():
    summary = limit(parameters={"cycle_years": 6}).summary
    assert list(summary["limits_by_year"]) == [str(year) for year in range(2010, 2016)]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"catches": CATCHES.assign(catch=2000)}, "The catches are large"),
        ({"surveys": SURVEYS.assign(cv=2)}, "too imprecise"),
        ({"surveys": ZERO.assign(cv=np.nan)}, "No survey saw any whales"),
        ({"year": 2022}, "phase-out has removed all"),
        ({"other_deaths": 30}, "Other human-caused deaths"),
    ],
)
def test_a_limit_of_zero_says_why(changes, reason):
    summary = limit(**changes).summary
    assert summary["limit"] == 0
    assert reason in summary["why_zero"]


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"year": 2013}, "none is counted for 2010 to 2012"),
        ({"catches": CATCHES.assign(year=range(1992, 2012))}, "catches of 2010.* are not used"),
        ({"catches": CATCHES.assign(catch=0)}, "one whale is assumed taken in 2009"),
        ({"catches": CATCHES[:0]}, "one whale is assumed taken in 2009"),
    ],
)
def test_catches_that_may_be_incomplete_bring_a_warning(changes, warning):
    assert pd.Series(limit(**changes).warnings).str.contains(warning).tolist() == [True]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"year": 2009}, "survey of 2009 is not before 2009.*'last_year': 2008"),
        ({"year": None}, "^year: this is missing"),
        ({"year": 3000}, "1,010 years before 3000"),
        ({"surveys": SURVEYS.assign(year=2009)}, "more than one estimate for 2009"),
        ({"surveys": pd.concat([SURVEYS, ZERO[["year", "estimate"]]])}, "no survey, or a survey"),
        ({"surveys": SURVEYS.assign(estimate=[1e12, 5])}, "estimate for 1999 is 1e"),
        ({"probability": 40.2}, "^probability: found 40.2"),
        ({"tuning": 0.7}, "no tuning 0.7"),
        ({"tuning": 0.72, "slope": 2}, "^slope: it conflicts with `tuning`"),
        ({"parameters": {"cycle": 6}}, "Did you mean cycle_years"),
        ({"parameters": {"max_depletion": 0.5}}, "above the protection level"),
        ({"sex_ratio_years": 5}, "no catches by sex"),
        ({"need": 10}, "^need: the rule cla does not use it"),
        ({"data_file": "CLC.DAT"}, "^catches: it conflicts with `data_file`"),
        ({"settings": {"year": 2010}}, "conflicts with the settings file"),
        ({"settings": "catches.csv"}, "Give tables with `catches`"),
        ({"settings": "."}, "rule='strike' assessment="),
        ({"scenario": "a"}, "need a .toml file"),
    ],
)
def test_bad_input_is_refused_with_its_fix(changes, message):
    with pytest.raises(InputError, match=message):
        limit(**changes)


@pytest.mark.parametrize("text", ["", "year,catch\nunknown,unknown\n"])
def test_an_empty_or_unreadable_file_is_not_a_stock_never_caught(tmp_path, text):
    (tmp_path / "catches.csv").write_text(text)
    with pytest.raises(InputError, match="catches.csv"):
        limit(catches=tmp_path / "catches.csv")


def test_a_saved_limit_can_be_run_again(cli):
    CATCHES.to_csv("catches.csv", index=False)
    SURVEYS.to_csv("surveys.csv", index=False)
    flags = "--catches", "catches.csv", "--surveys", "surveys.csv", "--year", 2010, "--no-report"
    assert "The catch limit for 2010 is 25.55 whales" in cli("limit", *flags).stdout
    Path("catches.csv").unlink()
    saved = rorqual.load("results/catches/reference")
    again = rorqual.limit(**saved.restore_inputs("restored"))
    assert again.summary["limits_by_year"] == saved.summary["limits_by_year"]


def test_pbr_of_a_typed_estimate(cli):
    flags = "limit", "--rule", "pbr", "--abundance", 10_000, "--cv", 0.2, "--json", "--no-report"
    assert cli(*flags).json["limit"] == pytest.approx(84.641, abs=1e-3)
    found = cli(*flags, "--max-growth-rate", 0.12, "--recovery-factor", 1).json
    assert found["limit"] == pytest.approx(8464.1 * 0.06, abs=0.01)


def test_pbr_takes_a_minimum_count_and_sets_deaths_against_the_limit():
    result = rorqual.limit(rule="pbr", name="Bay seals", minimum_abundance=1200, other_deaths=15)
    found = result.summary
    assert (found["name"], found["limit"], found["deaths_over_limit"]) == ("Bay seals", 12, 1.25)
    assert "exceed the limit" in repr(result).replace("\n", " ")
    assert result.plot().axes[0].get_xlabel() == "Recovery factor, Fr"


def test_a_second_stock_keeps_its_own_folder_or_says_what_it_replaced(cli):
    flags = "limit", "--rule", "pbr", "--no-report", "--minimum-abundance"
    cli(*flags, 1000, "--name", "St. Paul seals")
    assert cli(*flags, 2000, "--name", "Bay seals").stdout.startswith("Bay seals")
    assert rorqual.load("results/st-paul-seals-pbr-limit/reference").summary["limit"] == 10
    said = ["has replaced" in cli(*flags, count).stderr for count in (1000, 1000, 2000)]
    assert said == [False, False, True]


def test_a_comparison_rounds_limits_down():
    scenarios = {"more": {"minimum_abundance": 19_999.9}}
    settings = {"rule": "pbr", "minimum_abundance": 10_999.9, "scenarios": scenarios}
    assert "from 109.99 (reference) to 199.99" in repr(rorqual.limit(settings, all_scenarios=True))


def test_a_printed_limit_is_rounded_down_and_the_result_is_not():
    result = rorqual.limit(rule="pbr", minimum_abundance=1199.9)
    assert result.summary["limit"] == pytest.approx(11.999)
    assert "is 11.99 animals" in repr(result)
    result = limit(other_deaths=limit().summary["limit"] - 19.999)
    assert "is 19.99 whales" in repr(result)
    assert result.tables["limits"]["whole_whales"].tolist() == [19] * 5


def test_pbr_of_a_typed_estimate_waits_for_no_heavy_library(tmp_path):
    script = (
        "import sys; from rorqual.cli.app import run; "
        "run('limit --rule pbr --abundance 900 --cv 0.2 --no-report'.split()); print(*sys.modules)"
    )
    shown = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert "Potential Biological Removal" in shown
    heavy = {"numba", "scipy", "xarray", "matplotlib", "rorqual.analyses.assessment"}
    assert not heavy & set(shown.split())


def test_pbr_takes_the_latest_survey_and_says_if_it_is_old():
    surveys = pd.DataFrame({"year": [2009, 1999], "estimate": [10_000, 500], "cv": [0.8, 0.1]})
    result = rorqual.limit(rule="pbr", surveys=pd.concat([surveys, ZERO]), year=2020)
    assert result.summary["minimum_abundance"] == pytest.approx(5531.0, abs=0.05)
    assert "11 years old" in result.warnings[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"abundance": 100}, "^cv: this is missing"),
        ({"abundance": 100, "cv": 0.2, "recovery_factor": 50}, "^recovery_factor"),
        ({"minimum_abundance": 100, "cv": 0.2}, "conflicts with `minimum_abundance`"),
        ({"surveys": SURVEYS, "abundance": 100}, "conflicts with `surveys`"),
        ({"surveys": SURVEYS, "year": 2005}, "survey of 2009 is after 2005"),
        ({"surveys": SURVEYS.assign(estimate=[5000, 0])}, "for 2009, is zero"),
        ({"surveys": SURVEYS.assign(year=2009)}, "more than one estimate"),
    ],
)
def test_pbr_refuses_what_it_cannot_use(settings, message):
    with pytest.raises(InputError, match=message):
        rorqual.limit(rule="pbr", **settings)


@pytest.mark.long
def test_the_examples_reports(cli, check_report):
    cli("example", "catch-limit")
    outcome = cli("limit", "catch-limit.toml", "--all-scenarios", "--out", "out")
    assert "The limit runs from" in outcome.stdout  # no rule lends its name to the others' limits
    check_report("out")
    assert "Why this limit" in check_report("out/reference").inner_text("body")
    assert "20th percentile" in check_report("out/pbr").inner_text("body")


@pytest.mark.long
@pytest.mark.parametrize("surveys", [ZERO.assign(cv=np.nan), pd.concat([SURVEYS, ZERO])])
def test_the_report_of_a_zero_limit_opens_with_the_reason(tmp_path, check_report, surveys):
    name = "<script>alert(1)</script>"
    settings = {"catches": CATCHES.assign(catch=2000), "surveys": surveys, "year": 2010}
    result = rorqual.limit({"name": name, **settings})
    text = check_report(result.save(tmp_path)).inner_text("body")
    assert name in text
    assert result.summary["why_zero"] in text
