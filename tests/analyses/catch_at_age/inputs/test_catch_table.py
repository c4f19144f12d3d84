"""Every form of a table of catch at age gives the same grid, or an error that names the cause."""

import numpy as np
import pandas as pd
import pytest

from analyses.catch_at_age.minke import ADAPT, area_iv
from rorqual import InputError
from rorqual.analyses.catch_at_age.inputs.catch_table import read_catch_table
from rorqual.analyses.catch_at_age.inputs.cells import CatchAtAgeSource

WIDE = "year,1,2,3\n2000,10,20,30\n2001,40,0,60\n"
GRID = [[10, 40], [20, 0], [30, 60]]


@pytest.fixture
def read(tmp_path):
    def call(table, tuned=2, **settings):
        if isinstance(table, str):
            (tmp_path / "ages.csv").write_text(table, encoding="utf-8")
            table = tmp_path / "ages.csv"
        return read_catch_table(CatchAtAgeSource(file=table, **settings), tuned)

    return call


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        "Year,age_1,age_2,age_3\n2001,40,0,60\n2000,10,20,30\n",
        '"","year","X3","X2","X1"\n"1",2000,30,20,10\n"2",2001,60,0,40\n',
        ",1,2,3\n2000,10,20,30\n2001,40,0,60\n",
        "Season;Age 1;Age 2;Age "
        "3;Total\n1999/00;10,0;20;30;60\n2000/01;40;0;60;100\nTotal;50;20;90;160",
        "Catch at age\n\n,Age,,\nYear,1,2,3\n2000,10,20,30\n2001,40,0,60\n",
        "year,age,catch\n2000,1,10\n2000,2,20\n2000,3,30\n2001,1,40\n2001,3,60\n",
        "Age\tYear\tN\n3.0\t2001\t60\n1.0\t2000\t10\n2.0\t2000\t20\n3.0\t2000\t30\n1.0\t2001\t40\n",
    ],
)
def test_wide_and_long_tables_however_typed_give_the_same_catches(read, text):
    table = read(text)
    assert table.catches.tolist() == [GRID]
    assert (table.years.tolist(), table.ages.tolist()) == ([2000, 2001], [1, 2, 3])
    assert table.reading.warnings == []


@pytest.mark.parametrize(
    "text",
    [
        "Age,2000,2001,2002\n1,10,40,7\n2,20,0,9\n",
        "Minke\n,2000,2001,2002,Total\nage 1,10,40,7,57\nage 2,20,0,9,29\nTotal,30,40,16,86\n",
        "sex,age,2000,2001,2002\nM,1,4,10,7\nM,2,5,0,1\nF,1,6,30,0\nF,2,15,0,8\n",
        ",Male,,Female,\nYear,1,2,1,2\n2000,4,5,6,15\n2001,10,0,30,0\n2002,7,1,0,8\n",
        "year,1_m,1_f,2_m,2_f\n2000,4,6,5,15\n2001,10,30,0,0\n2002,7,0,1,8\n",
        "year,age,male,female\n2000,1,4,6\n2000,2,5,15\n2001,1,10,30\n2002,1,7,0\n2002,2,1,8\n",
        "year,age,M,F,unknown,total\n2000,1,4,5,1,10\n2000,2,5,5,10,20\n2001,1,10,30,0,40\n"
        "2002,1,7,0,0,7\n2002,2,1,8,0,9\n",
    ],
)
def test_years_may_run_across_and_sexes_side_by_side_are_added(read, text):
    table = read(text)
    assert table.catches.tolist() == [[[10, 40, 7], [20, 0, 9]]]
    assert (table.years.tolist(), table.ages.tolist()) == ([2000, 2001, 2002], [1, 2])
    assert table.reading.warnings == []


def test_data_frames_and_workbooks_are_read(read, tmp_path):
    matrix = pd.DataFrame(np.transpose(GRID), index=[2000, 2001], columns=[1, 2, 3])
    matrix.to_excel(tmp_path / "ages.xlsx", index_label="year")
    assert read(matrix).catches.tolist() == read(tmp_path / "ages.xlsx").catches.tolist() == [GRID]


def test_the_minke_table_is_the_same_long_or_wide(read):
    long = area_iv().melt(["year", "fleet"], var_name="age", value_name="catch")
    wide = read(area_iv(), 29)
    assert (wide.width, wide.fleets) == (3, ("commercial", "scientific"))
    assert np.array_equal(read(long, 29).catches, wide.catches)


def test_areas_are_chosen_or_summed_and_never_mixed_unasked(read):
    file = ADAPT.with_name("minke-catch-at-age.csv")
    alone = [read(file, where={"area": area}).catches for area in ("IV", "V")]
    both = read(file, sum_over=["area"]).catches
    assert np.array_equal(both[..., 1:], alone[0][..., 1:] + alone[1])
    with pytest.raises(InputError, match=r'where = { area = "IV" }.*sum_over = \["area"\]'):
        read(file)


def test_ranges_of_ages_are_named_for_their_middle(read):
    table = read("year,1-3,4–6,7 to 9\n2000,10,20,30\n2003,40,0,60\n")
    assert (table.ages.tolist(), table.width, table.catches.tolist()) == ([2, 5, 8], 3, [GRID])


@pytest.mark.parametrize(
    ("group", "years", "ages"),
    [(2, [2000, 2002, 2004], [1, 3, 5, 7]), (3, [2001, 2004], [2, 5, 8])],
)
def test_single_years_are_regrouped_on_request(read, group, years, ages):
    single = np.random.default_rng(1).integers(5, 99, (6, 8))
    frame = pd.DataFrame(single).assign(year=range(2000, 2006), aged=7)
    table = read(frame, group=group, first_age=1)
    assert (table.years.tolist(), table.ages.tolist()) == (years, ages)
    assert table.catches[0, 1, 1] == single[group : 2 * group, 1 + group : 1 + 2 * group].sum()
    assert table.catches.sum() == single[:, 1:].sum()
    assert table.totals.sum() == single.sum()
    assert table.aged.tolist() == [[7 * group] * len(years)]


@pytest.mark.parametrize("aged", [(9, 9, 9, 12, 12), (2, 3, 4, 6, 6)], ids=["repeated", "by age"])
def test_a_long_table_may_repeat_the_number_aged_or_give_it_by_age(read, aged):
    rows = {"year": [2000] * 3 + [2001] * 2, "age": [1, 2, 3, 1, 3], "catch": [10, 20, 30, 40, 60]}
    assert read(pd.DataFrame(rows | {"number_aged": aged})).aged.tolist() == [[9, 12]]


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("year,2,5,9\n2000,1,2,3\n2003,1,2,3", {}, "unequal widths: .* from 5 to 9"),
        ("year,1-3,4-6,7-10\n2000,1,2,3\n2003,1,2,3", {}, "unequal widths: .* 3 and 4 wide"),
        ("year,2,5,8\n2000,1,2,3\n2001,1,2,3", {}, "unequal widths: the ages step by 3, but the y"),
        ("year,1,2,3\n2000,1,2,3\n2003,1,2,3", {}, "unequal widths: .* from 2000 to 2003"),
        ("year,1,2,4\n2000,1,2,3\n2001,1,2,3", {}, "age 3 is missing, or the groups have unequal"),
        (WIDE + "2003,1,2,3", {}, "the period 2002 is missing"),
        (WIDE + "2001,1,2,3", {}, "lines 3 and 4: both are for 2001"),
        (WIDE + "2002,1,NA,3", {}, 'line 4, column "2": "NA" is not a catch'),
        (WIDE + "2002,1,-2,3", {}, "line 4.*at least 0"),
        (WIDE + "2002,1,2,3", {"group": 2}, "fewer than two periods"),
        (
            WIDE + "2002,1,2,3\n2003,1,2,3\n2004,1,2,3",
            {"group": 2},
            "first_year = 2001 or last_year = 2003",
        ),
        ("year,2,5\n2000,1,2\n2003,1,2", {"group": 2}, "these come in groups of 3"),
        (WIDE, {"first_age": 7}, "first_age = 7 is not among"),
        (
            "year,1,2,3,>3\n2000,1,2,3,4\n2001,1,2,3,4",
            {},
            'column ">3": this heading is not an age',
        ),
        ("year,1,2,3,3\n2000,1,2,3,4\n2001,1,2,3,4", {}, "columns 4 and 5 are both for age 3"),
        ("year,0,1,2+\n2000,1,2,3\n2001,1,2,3", {}, r"plus group 2\+ holds several cohorts"),
        ("year,catch\n2000,5\n2001,6", {}, "no ages are found"),
        ("year,1,1 male,2\n2000,9,5,6\n2001,9,5,6", {}, "both for age 1"),
        ("year,age,female\n2000,1,5\n2001,2,5", {}, "no column is known to hold the catch"),
        ("ship,age,2000,2001,2002\nK,1,5,5,5\nK,2,6,6,6\nT,1,5,5,5", {}, "no ages are found"),
        ("year,age,catch\n2000,1,5\n2000,old,5\n2001,2,5", {}, 'line 3.*"old" is not an age'),
        ("year,age,catch\n2000,1,5\n2000,2,5", {}, "at least two years and two ages"),
        ("year,1,2,3\n2000,.2,.3,.5\n2001,.1,.1,.8", {}, "look like proportions"),
        ("year,1,2\n2000,0,0\n2001,0,0", {}, "every catch is zero"),
        ("year,aged,1,2\n2000,90,5,6\n2001,3,5,6", {}, 'line 2.*"90", is more than were caught'),
        ("year,fleet,1,2\n2000,a,5,6\n2000,all,5,6\n2001,a,5,6", {}, "added to its own parts"),
        (
            "year,area,1,2\n2000,a,5,6\n2000,a+b,5,6\n2001,a,5,6",
            {"sum_over": ["area"]},
            "own parts",
        ),
        ("year,ship,1,2\n2000,a,5,6\n2000,b,5,6\n2001,a,5,6", {}, 'differ in column "ship"'),
        ("year,1,2\n" + "".join(f"{year},5,6\n" for year in range(1700, 2000)), {}, "limit is 200"),
    ],
)
def test_a_table_that_cannot_be_used_is_refused_with_its_cause(read, text, settings, message):
    with pytest.raises(InputError, match=f"ages.csv.*{message}"):
        read(text, **settings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE.replace(",0,", ",,"), "empty cells are taken as no catch"),
        (
            WIDE.replace(",3\n", ",3+\n"),
            "the catch of 90 in the plus group 3+ is all taken at age 3",
        ),
        (
            "year,1,2,total\n2000,5,6,11\n2001,5,6,80",
            'add up to column "total" in 2001, by up to 69',
        ),
        ("year,age,m,f,total\n2000,1,5,6,11\n2001,2,5,6,20", "the sexes do not add up"),
        ("year,1,2\n2000,40,60\n2001,55,45", "If they are percentages"),
        ("year,fleet,1,2\n2000,a,5,6\n2001,b,5,6\n2002,a,5,6", '"a" has no row for 2001'),
    ],
)
def test_what_is_doubtful_is_a_warning(read, text, message):
    (warning,) = read(text).reading.warnings
    assert message in warning
