"""Catch at age from records of single whales."""

import numpy as np
import pandas as pd
import pytest

import rorqual
from analyses.catch_at_age.known_stocks import AgedStock
from analyses.catch_at_age.minke import changed, point_estimates, warned
from rorqual.analyses.catch_at_age.method.ageing import spread_over_ages

NONE = np.nan


def spread(whales, length_class):
    counts, ages, lengths = np.array(whales, dtype=float).T
    by_age, borrowed = spread_over_ages(counts, ages, lengths, length_class, 20)
    return {age: number for age, number in enumerate(by_age) if number}, borrowed


def test_a_class_borrows_from_the_nearest_and_of_two_from_the_longer():
    whales = [(1, 3, 5.5), (1, 9, 9.0), (10, NONE, 6.9), (100, NONE, 7.2), (1000, NONE, 12)]
    assert spread(whales, 1) == ({3: 11, 9: 1101}, 1110)


def test_whales_not_measured_take_the_ages_of_the_rest():
    assert spread([(1, 3, 5), (3, 9, 9), (4, NONE, NONE)], 1) == ({3: 2, 9: 6}, 0)


def test_a_length_on_the_edge_of_a_class_is_in_it():
    assert spread([(1, 3, 0.2), (1, 9, 0.3), (1, NONE, 0.35)], 0.1) == ({3: 1, 9: 2}, 0)


def records():
    """The exact catch of a known stock. Length tells age, and the young are seldom aged."""
    catch = AgedStock().catch_table().rename(columns={"catch": "count"})
    rows = []
    for sex, share, shift in (("F", 0.6, 1.0), ("M", 0.4, 0.0)):
        whales = catch.assign(sex=sex, length=catch["age"] + 4.5 + shift)
        read = share * catch["count"] * catch["age"] / 40
        rows += [
            whales.assign(count=read),
            whales.assign(count=share * catch["count"] - read, age=NONE),
        ]
    return pd.concat(rows, ignore_index=True)


def settings(table, ageing="length-key", **changes):
    given = AgedStock().settings() | {"catches": {"records": table}}
    for block in given["blocks"].values():
        del block["number_aged"]
        block["ageing"] = ageing
    return changed(given, **changes)


def test_a_key_recovers_the_stock_where_scaling_is_misled():
    truth = AgedStock().truth
    keyed, scaled = (rorqual.vpa(settings(records(), way)) for way in ("length-key", "scaled"))
    assert {name: point_estimates(keyed)[name] for name in truth} == pytest.approx(truth, rel=1e-3)
    assert point_estimates(scaled)["sel_coastal_1"] < 0.5 * truth["sel_coastal_1"]
    assert keyed.summary["diagnostics"]["borrowed_share"] == 0
    aged = records().dropna()["count"].sum()
    assert keyed.tables["catch_at_age"]["number_aged"].sum() == pytest.approx(aged)


def test_the_saved_matrix_gives_the_same_result_as_the_records(tmp_path):
    records().to_csv(tmp_path / "whales.csv", sep=";", decimal=",", index=False)
    first = rorqual.vpa(settings({"file": tmp_path / "whales.csv", "decimal": ","}))
    first.save(tmp_path / "out")
    again = settings(None) | {"catches": {"file": tmp_path / "out" / "catch_at_age.csv"}}
    for block in again["blocks"].values():
        del block["ageing"]
    assert point_estimates(rorqual.vpa(again)) == pytest.approx(point_estimates(first), abs=1e-6)


def matrix_of(extra, **changes):
    """The catch at age of 2005, when the coastal fleet's records of that year are replaced."""
    table = records().query("fleet != 'coastal' or year != 2005")
    extra = pd.DataFrame(extra, columns=["sex", "length", "age", "count"])
    table = pd.concat([table, extra.assign(year=2005, fleet="coastal")], ignore_index=True)
    result = rorqual.vpa(settings(table, **changes), starts=1)
    row = result.tables["catch_at_age"].query("fleet == 'coastal' and year == 2005").iloc[0, 2:]
    return row[row > 0].to_dict(), result


@pytest.mark.parametrize("sexes", [("F", "male", ""), ("♀", "♂", "?")])
def test_unsexed_whales_are_shared_between_the_sexes_in_proportion(sexes):
    female, male, unknown = sexes
    found, _ = matrix_of([(female, 8, 2, 30), (male, 8, 6, 10), (unknown, 8, NONE, 8)])
    assert found == pytest.approx({"number_aged": 40, "age 2": 36, "age 6": 12})


def test_each_block_ages_its_own_years_in_its_own_way():
    whales = [("F", 7, 2, 1), ("F", 9, 6, 1), ("F", 9, NONE, 98)]
    early = {"fleet": "coastal", "last_year": 2005}
    found, _ = matrix_of(whales, blocks__early=early, blocks__coastal__first_year=2006)
    assert found == {"number_aged": 2, "age 2": 50, "age 6": 50}
    assert matrix_of(whales)[0] == {"number_aged": 2, "age 2": 1, "age 6": 99}


def test_much_borrowing_is_reported_and_warned_of():
    _, result = matrix_of([("F", 7, 2, 1), ("F", 9, NONE, 20_000)])
    total = result.inputs["catches"]["catch"].sum()
    assert result.summary["diagnostics"]["borrowed_share"] == pytest.approx(20_000 / total)
    assert warned(result, "borrows the ages")


def test_a_sex_with_nobody_aged_is_refused():
    with pytest.raises(rorqual.InputError, match="none of the 5 males caught by coastal in 2005"):
        matrix_of([("F", 7, 2, 1), ("M", 9, NONE, 5)])


def test_single_years_are_aged_before_they_are_grouped():
    table = records().assign(age=lambda whales: whales["age"] + 0.5)
    grouped = settings(table, catches__group=2, blocks__pelagic__selectivity=[], report={})
    grouped["blocks"]["coastal"]["selectivity"] = []
    catches = rorqual.vpa(grouped, starts=1).inputs["catches"].set_index(["fleet", "year"])
    exact = AgedStock().catches["pelagic"][2:4, 4:6].sum()
    assert catches.loc[("pelagic", 2003), "age 5"] == pytest.approx(exact)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"catches__file": "ages.csv"}, "file and records conflict"),
        ({"blocks__coastal__number_aged": 9}, "number_aged: this conflicts with catches.records"),
        (
            {"catches": {"file": AgedStock().catch_table()}},
            "ageing: this conflicts with catches.file",
        ),
        ({"blocks__coastal": {"length_class": 2}}, "length_class needs ageing"),
        ({"catches__records": records().drop(columns="length")}, "both an age and a length"),
        ({"catches__records": records().fillna(-1)}, "is not an age. Leave the cell empty"),
        ({"catches__records": records().replace({"M": "bull"})}, '"bull" is not a sex'),
        ({"catches__records": records().assign(area=lambda t: t["sex"])}, "several series"),
    ],
)
def test_records_that_cannot_be_used_are_refused(changes, words):
    with pytest.raises(rorqual.InputError, match=words):
        rorqual.vpa(settings(records(), **changes))
