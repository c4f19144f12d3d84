import numpy as np
import pandas as pd
import pytest

import rorqual
from analyses.catch_at_age.minke import (
    ADAPT,
    MSYR,
    adapt_settings,
    msyr_settings,
    point_estimates,
    warned,
)
from rorqual import InputError


def from_vpa(source, **changes):
    recruitment = {"vpa": source, "last_year": 1968}
    return msyr_settings(recruitment=recruitment, parameters__natural_mortality=None, **changes)


@pytest.fixture(scope="module")
def adapt():
    return rorqual.vpa(ADAPT, bootstrap=20)


def test_the_command_saves_a_result_that_reopens_and_runs_again(cli):
    assert cli("example", "minke-msyr").status == 0
    flags = ["--scenario", "base_vpa_bootstrap", "--bootstrap", 10, "--out", "out", "--no-report"]
    printed = cli("msyr", "minke-msyr.toml", *flags, "--json").json
    saved = rorqual.load("out")
    assert saved.summary["estimates"] == printed["estimates"]
    assert len(saved.summary["assumed"]) == 3
    again = rorqual.msyr(saved.restore_inputs("restored"), **saved.provenance["options"])
    assert again.summary["estimates"] == printed["estimates"]


def test_a_saved_vpa_its_result_and_its_settings_give_the_same_fit_and_bootstrap(adapt, tmp_path):
    first, *others = (
        rorqual.msyr(from_vpa(source, uncertainty__resample="vpa"), bootstrap=10).summary
        for source in (adapt.save(tmp_path, report=False), adapt, ADAPT, adapt_settings())
    )
    assert all(other["estimates"] == first["estimates"] for other in others)
    assert first["natural_mortality"] == point_estimates(adapt)["m_mean"]
    assert first["diagnostics"]["bootstrap"]["fitted"] == 10


def test_a_vpa_gives_the_fit_of_its_recruitment_table(adapt):
    changes = {
        "recruitment__file": adapt.tables["recruitment"],
        "recruitment__where": None,
        "parameters__natural_mortality": point_estimates(adapt)["m_mean"],
    }
    from_table = point_estimates(rorqual.msyr(msyr_settings(**changes)))
    assert point_estimates(rorqual.msyr(from_vpa(adapt))) == pytest.approx(from_table)


def test_a_scenario_is_chosen_from_a_comparison():
    scenarios = {"low": {"mortality": {"rate": 0.04}}}
    both = rorqual.vpa(adapt_settings(scenarios=scenarios), all_scenarios=True)
    result = rorqual.msyr(from_vpa(both, recruitment__scenario="low"))
    assert result.summary["natural_mortality"] == pytest.approx(0.04)
    with pytest.raises(InputError, match='no scenario "lwo"'):
        rorqual.msyr(from_vpa(both, recruitment__scenario="lwo"))


def test_the_warnings_and_failed_replicates_of_the_vpa_carry_over():
    area_v = rorqual.vpa(ADAPT, scenario="v_base", bootstrap=12)
    result = rorqual.msyr(from_vpa(area_v, uncertainty__resample="vpa"), bootstrap=12)
    assert warned(result, "The ADAPT analysis warns: The fit ends on a bound")
    counts = result.summary["diagnostics"]["bootstrap"]
    assert counts["replicates"] == 12
    assert counts["failed"] >= area_v.summary["diagnostics"]["bootstrap"]["failed"] > 0


def test_a_mortality_at_odds_with_the_vpa_and_catches_that_end_early_are_warnings(adapt):
    settings = msyr_settings(recruitment={"vpa": adapt}, parameters__natural_mortality=0.1)
    assert warned(rorqual.msyr(settings), "were worked out with 0.0565")
    assert warned(rorqual.msyr(msyr_settings(report__years=[2010])), "The catches end in 1996")


def test_a_vpa_that_cannot_serve_is_refused(adapt, tmp_path):
    for settings, message in (
        (from_vpa(tmp_path), "recruitment.vpa: .*there are no results here"),
        (from_vpa(rorqual.msyr(MSYR)), "this is no ADAPT analysis"),
        (from_vpa(ADAPT, recruitment__scenario="iv_m_linear"), "is not one positive rate"),
        (from_vpa(adapt, uncertainty={"resample": "vpa", "bootstrap": 50}), "hold 20 bootstrap"),
    ):
        with pytest.raises(InputError, match=message):
            rorqual.msyr(settings)


def test_the_residual_bootstrap_is_the_same_on_any_threads():
    one, three = (rorqual.msyr(MSYR, bootstrap=60, threads=count) for count in (1, 3))
    assert one.tables["bootstrap"].equals(three.tables["bootstrap"])
    found = one.summary["estimates"]["msyr_mature"]
    assert found["sd"] == pytest.approx(found["se"], rel=0.3)


def table(years, recruits=9000.0):
    frame = pd.DataFrame({"year": years, "recruits": recruits})
    return {"recruitment": {"file": frame, "age": 2}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"recruitment__vpa": "results"}, "give either file"),
        ({"recruitment__width": None}, "the years are 3 apart. Write width = 3"),
        ({"recruitment__width": 4}, "would overlap"),
        ({"recruitment__where": None}, "several series"),
        ({"recruitment__age": None}, "recruitment.age: this setting is missing"),
        ({"recruitment__age": 30}, "older than the age of the recruits"),
        ({"recruitment__last_year": 1950}, "3 values are fitted, too few for 3 parameters"),
        (table([1950, 1951, 1951]), "both are for year 1951"),
        (table(range(1950, 1960), 0), "every fitted value is zero"),
        (table(range(1950, 1960), -np.ones(10)), "at least 0"),
        ({"model__first_year": 1944}, "recruitment: 1943 is before model.first_year"),
        ({"capacity__years": [1910, 1960]}, "capacity.years: 1910 is before"),
        ({"capacity__years": [1960, 1930]}, "must rise"),
        ({"catches": {"file": pd.DataFrame({"year": [1910], "catch": 5})}}, "a catch in 1910"),
        ({"catches__commercial__taken_from": "adults"}, "catches.commercial.taken_from"),
        ({"parameters__natural_mortality": None}, "natural_mortality: this setting is missing"),
        ({"parameters__msyr": 13}, "parameters.msyr: found 13"),
        ({"parameters__msyr": [0.1, 0.05]}, "must rise"),
        ({"parameters__parturition_age_95": 7}, "Swap them"),
        ({"model__min_parturition_age": 9}, "Lower it"),
        ({"uncertainty__resample": "vpa"}, "needs the recruitment to come from an ADAPT analysis"),
    ],
)
def test_settings_that_cannot_be_used_are_refused_with_their_key(changes, message):
    with pytest.raises(InputError, match=message):
        rorqual.msyr(msyr_settings(**changes))


@pytest.mark.long
def test_the_report_shows_the_fit_and_what_is_assumed(check_report, tmp_path):
    text = check_report(rorqual.msyr(MSYR, bootstrap=20).save(tmp_path)).inner_text("body")
    for words in ("13.2% of the mature", "Fit to recruitment", "annual catches are not published"):
        assert words in text
