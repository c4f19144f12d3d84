"""The trend in a table of year, estimate and CV. All inputs are invented."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import rorqual
from rorqual.analyses.surveys.method.log_linear import fit_log_linear

YEARS = np.array([1990, 1994, 1999, 2003, 2010, 2014, 2021])
TABLE = pd.DataFrame({"year": YEARS, "estimate": 1000 * 1.03 ** (YEARS - 1990), "cv": 0.2})


def test_estimates_on_a_line_give_its_rate_and_the_interval_of_their_errors():
    result = rorqual.trend(surveys=TABLE)
    found = result.summary["estimates"]
    se = np.sqrt(np.log1p(0.04) / ((YEARS - YEARS.mean()) ** 2).sum())
    assert found["annual_change"]["estimate"] == pytest.approx(0.03)
    assert found["annual_change_as_stated"]["q97.5"] == pytest.approx(
        1.03 * np.exp(1.959964 * se) - 1
    )
    assert (found["additional_cv"]["estimate"], result.warnings) == (0, [])


def test_scattered_estimates_of_equal_cv_give_ordinary_least_squares_and_a_warning():
    table = TABLE.assign(estimate=TABLE["estimate"] * [1, 2, 0.5, 1.5, 0.6, 1.8, 0.7])
    result = rorqual.trend(table)
    peer = sm.OLS(np.log(table["estimate"]), sm.add_constant(YEARS)).fit()
    found = result.summary["estimates"]["annual_change"]
    assert [found["q2.5"], found["q97.5"]] == pytest.approx(
        np.expm1(peer.conf_int().iloc[1]).tolist()
    )
    assert "scatter about the trend" in result.warnings[0]


@pytest.mark.parametrize("extra", [0, 0.3])
def test_the_interval_covers_the_truth_with_or_without_extra_scatter(extra):
    rng, log_se = np.random.default_rng(0), np.linspace(0.08, 0.35, YEARS.size)
    errors = rng.normal(0, np.hypot(log_se, extra), (1000, YEARS.size))
    slopes = [fit_log_linear(YEARS, np.exp(each), log_se).slope for each in errors]
    assert np.mean([slope.p > 0.05 for slope in slopes]) > 0.95 - 3 * 0.007


def test_a_table_may_be_the_argument_a_flag_or_named_in_a_file(cli, tmp_path):
    TABLE.to_csv(tmp_path / "counts.csv", index=False)
    (tmp_path / "trend.toml").write_text('[survey]\nfile = "counts.csv"\nfirst_year = 1990\n')
    flagged = ["--surveys", "counts.csv", "--surveys-set", "first_year=1990"]
    for copy, original in {"counts.txt": "counts.csv", "trend.dat": "trend.toml"}.items():
        (tmp_path / copy).write_bytes((tmp_path / original).read_bytes())
    for given in (["counts.csv"], ["counts.txt"], flagged, ["trend.toml"], ["trend.dat"]):
        found = cli("trend", *given, "--json", "--no-report").json["estimates"]
        assert found["annual_change"]["estimate"] == pytest.approx(0.03)


def test_two_years_are_too_few():
    with pytest.raises(rorqual.InputError, match="2 years, and a trend needs 3"):
        rorqual.trend(TABLE[:2])


@pytest.mark.long
def test_the_report_is_sound(check_report, tmp_path):
    page = check_report(rorqual.trend(TABLE).save(tmp_path))
    assert "rose by 3.0% a year" in page.inner_text("body")
