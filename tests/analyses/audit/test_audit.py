import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rorqual

WHALES = pd.DataFrame(
    {
        "date": ["1984-03-25", "1984-07-01", "1984-07-14", "1985-04-02", "1985-08-09"],
        "station": ["Taiji", "Taiji", "Ayukawa", "Taiji", "Ayukawa"],
        "sex": ["M", "F", "F", "M", "M"],
        "length": [46, 47, 29, 30, 45],
    }
)
TOTALS = pd.DataFrame(
    {
        "year": np.repeat([1960, 1961], 3),
        "month": [8, 9, 10] * 2,
        "species": "sperm",
        "reported": [10, 20, 30, 10, 20, 30],
        "reference": [50, 40, None, 10, 15, 30],
    }
)
SAMPLE = pd.DataFrame({"year": [1960], "sample_males": 20, "sample_females": 40, "reported": 100})


def audit(kind, file, **keys):
    return rorqual.audit({kind: {"a": {"file": file, **keys}}})


def records(file=WHALES, rule=None, **keys):
    rules = {"r": rule or {"max_length": 50}}
    return audit("records", file, **{"length_unit": "ft", "rules": rules} | keys)


def flags(result):
    return set(result.tables["findings"].query("flagged")["check"])


@pytest.mark.long
def test_the_report_states_each_null_and_imputes_no_intent(cli, check_report, tmp_path):
    cli("example", "sperm-whale-audit")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    found = cli("audit", "sperm-whale-audit.toml", "--out", "out", "--json").json
    assert {path: path.read_bytes() for path in before} == before
    assert found["estimates"]["flags"]["estimate"] == sum(f["flagged"] for f in found["findings"])
    text = check_report("out").inner_text("body")
    for words in (
        "never its cause or anyone's intent",
        "honest whalers who obey a length limit also make a cliff and a heap",
        "same chance of being reported as female",
        "as likely to be given the wrong sex",
        "random part of a truthfully reported catch",
        "Hokkaido October 1961",
    ):
        assert words in text
    again = rorqual.audit(rorqual.load("out").restore_inputs("again"))
    assert again.summary["tables"] == found["tables"]


def test_a_stock_file_takes_the_series_as_written(cli, tmp_path):
    cli("example", "sperm-whale-audit")
    cli("audit", "sperm-whale-audit.toml", "--out", "out", "--no-report")
    (tmp_path / "stock.toml").write_text(
        """
        year = 1962
        catches = { file = "out/logbook-series.csv", between = ["low", "high"] }
        model = { type = "logistic" }
        data.survey = { type = "abundance", year = 1962, estimate = 10000, cv = 0.2 }
        [parameters]
        max_growth_rate = 0.0001
        z = 1
        abundance = { uniform = [9999, 10001], year = 1962 }
        """
    )
    assert cli("check", "stock.toml", "--json").json["catches"]["first_year"] == 1959
    # With next to no growth, K is the last size plus a catch uniform between the two totals.
    capacity = rorqual.assess("stock.toml", draws=4000).summary["posterior"]["K"]
    low, high = 10_000 + 811 + 904 + 802, 10_000 + 877 + 987 + 1021
    expected = [low + share * (high - low) for share in (0.05, 0.95)]
    assert [capacity["q5"], capacity["q95"]] == pytest.approx(expected, abs=5)


@pytest.mark.parametrize(
    ("rule", "found", "broken"),
    [
        ({"min_length": 30}, [1, 0], [True, False]),
        ({"max_length": 45}, [2, 0], [True, False]),
        ({"max_length": 45, "months": [3, 4, 5, 6]}, [1, 0], [True, False]),
        ({"max_female_share": 0.5}, [2 / 3, 0], [True, False]),
        ({"max_female_share": 0.5, "where": {"station": "TAIJI"}}, [0.5, 0], [False, False]),
        ({"catch_limit": 2}, [3, 2], [True, False]),
        ({"catch_limit": 2, "first_year": 1985}, [2], [False]),
        ({"catch_limit": 0, "months": [3]}, [1, 0], [True, False]),
        ({"catch_limit": 0, "months": [12]}, [0, 0], [False, False]),
    ],
)
def test_rules_apply_in_their_own_years_months_and_places(rule, found, broken):
    result = records(rule=rule)
    assert result.tables["a-rules"]["found"].tolist() == pytest.approx(found)
    assert result.tables["a-rules"]["flagged"].tolist() == broken
    assert "rule r covers none" not in " ".join(result.warnings)


def test_honest_whalers_who_obey_a_limit_make_a_heap_and_a_cliff_and_the_finding_says_so():
    sighted = np.floor(np.random.default_rng(1).normal(31, 4, 5000))
    whales = pd.DataFrame({"year": 1960, "length": sighted[sighted >= 35]})
    flagged = records(whales, {"min_length": 35}).tables["findings"].query("flagged")
    assert flagged["check"].tolist() == ["heap", "cliff"]
    assert flagged["text"].str.endswith("Obeying the limit can also cause this.").all()


def test_a_shift_in_sex_ratio_at_a_rule_is_found_but_a_change_of_species_is_not_one():
    sexes = [*"F" * 80, *"M" * 20, *"F" * 20, *"M" * 80]
    whales = pd.DataFrame({"year": np.repeat([1960, 1961], 100), "sex": sexes})
    rule = {"first_year": 1961, "catch_limit": 100}
    assert flags(records(whales, rule)) == {"sex_shift", "rule_change"}
    assert not flags(records(whales.assign(species=np.repeat(["fin", "sei"], 100)), rule))


@pytest.mark.parametrize(
    ("lengths", "unit", "warning"),
    [
        (np.round(np.arange(30, 45) * 0.3048, 1), "m", "whole feet converted to metres"),
        (np.arange(30, 50, 2), "ft", "steps of 2 ft"),
    ],
)
def test_lengths_on_a_scale_that_makes_false_heaps_are_not_tested(lengths, unit, warning):
    whales = pd.DataFrame({"year": 1960, "length": np.repeat(lengths, 50)})
    result = records(whales, {"min_length": lengths[2]}, length_unit=unit)
    assert warning in result.warnings[0]
    assert flags(result) == {"min_length"}


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"date": ["25/03/1984", "1/7/1984", "14/07/1984", "2/4/1985", "9/8/1985"]}, {}),
        ({"date": ["3/25/1984", "Jul 1, 1984", "19840714", "2 April 1985", "8/9/1985"]}, {}),
        (
            {"date": ["1.3.1984", "1.7.1984", "2.7.1984", "2.4.1985", "9.8.1985"]},
            {"date_order": "dmy"},
        ),
        ({"date": pd.to_datetime(WHALES["date"])}, {}),
        ({"year": [1984] * 3 + [1985] * 2, "month": ["Mar.", "７", "7E+00", "april", "08"]}, {}),
        ({"sex": ["male", "f.", "♀", "Ｍ", "m"]}, {}),
        ({"sex": ["1.0", "2.0", "2", "1", "1"]}, {"sex_codes": {"male": 1, "female": 2}}),
        ({"station": ["Taiji", "Taiji", "Ayukawa", "ｔａｉｊｉ.", "AYUKAWA"]}, {}),
    ],
)
def test_records_typed_in_other_ways_give_the_same_result(changes, keys):
    assert (
        records(WHALES.assign(**changes), **keys).summary["tables"] == records().summary["tables"]
    )


@pytest.mark.parametrize(
    ("changes", "keys", "message"),
    [
        ({"date": "03/04/1984"}, {}, "date_order"),
        ({"date": "1984-02-30"}, {}, "cannot be read as a date"),
        ({"month": 13}, {}, "not a month"),
        ({"sex": 1}, {}, "sex_codes"),
        ({"length": 0}, {}, "more than 0"),
        ({}, {"length_unit": None}, "records.a.length_unit: this setting is missing"),
        ({}, {"length_unit": "m"}, "at most 36"),
        ({}, {"by": ["length"]}, "holds data"),
        ({}, {"rule": {"catch_limit": 1, "where": {"station": "Taji"}}}, "Did you mean Taiji"),
        ({}, {"rule": {"min_length": 40, "max_length": 30}}, "Swap them"),
        ({}, {"rule": {"months": [1]}}, "nothing to check"),
        (
            {"sex": "U"},
            {"rule": {"max_length": 9, "last_year": 1900}},
            "allow no check.*covers none",
        ),
    ],
)
def test_bad_records_are_refused(changes, keys, message):
    with pytest.raises(rorqual.InputError, match=message):
        records(WHALES.assign(**changes), **keys)


def test_the_series_takes_the_reference_only_where_asked_and_known():
    series = audit("totals", TOTALS, series={"months": [9, 10]}).tables["a-series"]
    assert series[["corrected", "low", "high"]].to_numpy().tolist() == [[80, 60, 80], [55, 55, 60]]
    assert "a-series" not in audit("totals", TOTALS).tables


def test_a_species_typed_another_way_stays_in_the_series_or_is_warned_of():
    typed = audit("totals", TOTALS.assign(species=["Sperm.", *["sperm"] * 5]), series={})
    assert typed.tables["a-series"]["reported"].tolist() == [60, 60]
    slip = TOTALS.assign(species=["sprem", *["sperm"] * 5])
    assert '"sprem" is kept apart' in audit("totals", slip, series={"species": "sperm"}).warnings[0]


def test_an_incomplete_reference_can_show_only_under_reporting():
    cells = audit("totals", TOTALS.assign(complete=0)).tables["a-differences"]
    assert cells["under_reported"].tolist() == [True, True, False, False, False, False]
    assert not cells["over_reported"].any()


def test_a_reference_of_zero_has_no_percentage():
    overall = audit("totals", TOTALS.assign(reference=0)).summary["tables"]["a-overall"][0]
    assert (overall["difference"], overall["percent_difference"]) == (120, None)


@pytest.mark.parametrize("written", [25, "25%", "25.0 %"])
def test_a_reported_percentage_gives_the_females(written):
    result = audit("samples", SAMPLE.assign(reported_percent_female=written))
    assert result.tables["a-samples"]["reported_females"].tolist() == [25]
    assert flags(result) == {"impossible_sex", "sample_sex_ratio"}


def test_rounding_and_unsexed_whales_do_not_make_a_sample_impossible():
    rounded = SAMPLE.assign(reported=1000, sample_females=404, reported_percent_female=40)
    assert "impossible_sex" not in flags(audit("samples", rounded))
    unsexed = SAMPLE.assign(reported_males=60, reported_females=30)
    assert "impossible_sex" not in flags(audit("samples", unsexed))


@pytest.mark.parametrize(
    ("kind", "file", "keys", "message"),
    [
        ("totals", TOTALS.drop(columns="month"), {}, "tells them apart"),
        ("totals", TOTALS.assign(reported=-1), {}, "at least 0"),
        ("totals", TOTALS.assign(complete="maybe"), {}, "not 1 or 0"),
        ("totals", TOTALS, {"series": {"species": "fin"}}, "totals.a.series.species"),
        ("totals", TOTALS, {"series": {"months": [1]}}, "no row chosen has a reference"),
        ("totals", TOTALS.assign(reported=[None, *[1] * 5]), {"series": {}}, "every return"),
        ("samples", SAMPLE.assign(reported_percent_female=0.4), {}, "look like fractions"),
        ("samples", SAMPLE.assign(sampled=59), {}, "less than its males and females"),
        ("limits", SAMPLE, {}, "catch limit"),
    ],
)
def test_bad_tables_are_refused(kind, file, keys, message):
    with pytest.raises(rorqual.InputError, match=message):
        audit(kind, file, **keys)


SEX = st.sampled_from(["M", "F", "U"])
WHALE = st.tuples(
    st.integers(1960, 1962),
    st.sampled_from(["fin", "sei"]),
    st.sampled_from([None, 29, 30, 31, 50]),
    SEX,
    SEX,
)


@settings(max_examples=25)
@given(st.lists(WHALE, min_size=1, max_size=6))
def test_scant_records_give_findings_in_words_and_no_statistical_flag(rows):
    whales = pd.DataFrame(rows, columns=["year", "species", "length", "sex", "true_sex"])
    rule = {"first_year": 1961, "min_length": 30, "max_female_share": 0.1}
    result = records(whales, rules={"r": rule, "s": {"catch_limit": 9}})
    assert "nan" not in " ".join(result.tables["findings"]["text"])
    assert not flags(result) & {"sex_shift", "rule_change"}
