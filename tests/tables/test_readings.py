"""What a read reports: its doubts, its choices and what it left out. Workbooks and data frames."""

import datetime
import math

import openpyxl
import pandas as pd
import pytest

from rorqual import InputError
from rorqual.tables.catches import CatchSource, read_catches
from rorqual.tables.correlation import read_correlation
from rorqual.tables.reader import read_table
from rorqual.tables.source import TableSource
from rorqual.tables.surveys import SurveySource, read_surveys


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(text.replace("|", "\n").encode(encoding))
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(rows, merged=None):
        book = openpyxl.Workbook()
        book.active.append(["These notes are no table."])
        sheet = book.create_sheet("Data")
        for row in rows:
            sheet.append(row)
        for cells in merged or []:
            sheet.merge_cells(cells)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("year,catch|1985,1|1986,|1987,2", "no value for 1986, which is taken as zero"),
        ("year,catch|1985,1|1986,2|Total,13", "adds up to 3, but the total on line 4 is 13"),
        ("year,catch|1985,1|1968,2|1987,3", "line 3 is for 1968, but stands where 1986 is missing"),
        ("year,catch|1985,1|1986,2|2987,3", "no row between 1986 and 2987"),
        ("year,catch,struck and lost|1985,10,2", '"struck and lost" may hold more whales killed'),
        ("year,male,female,calves|1985,10,2,1", '"calves" may hold more whales killed'),
        ("year,male,female,total|1985,4,5,12", "3 in all, is counted as whales of unknown sex"),
        ("year,catch (thousands)|1985,1.2", "may be in thousands"),
    ],
)
def test_doubtful_catches_bring_one_warning(text, doubt, saved):
    (warning,) = read_catches(CatchSource(file=saved(text))).reading.warnings
    assert doubt in warning


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("year,estimate,cv|1985,0,|1986,90,0.2|1987,95,0.2", '0 for 1985 is read as "no survey"'),
        ("year,estimate,se|1985,120,0.2", "If it is on the log scale"),
        ("year,estimate,cv,se|1985,1000,0.2,400", "the CV and the standard error disagree"),
        ("year,estimate,calves,se|1985,1200,120,30", '"se" follows "calves"'),
        ("year,estimate,lcl,ucl|1985,1000,950,3000", "far from the middle of its interval"),
        ("year,estimate,cv,method|1985,90,0.2,air|1986,95,0.2,ship", "read as one series"),
        ("year,estimate,cv|1985,90,0.2|Ship surveys,,|1986,95,0.2", "may head another series"),
    ],
)
def test_doubtful_surveys_bring_one_warning(text, doubt, saved):
    (warning,) = read_surveys(SurveySource(file=saved(text))).reading.warnings
    assert doubt in warning


def test_every_row_and_column_left_out_is_accounted_for(saved):
    text = "Title|year,catch,boats|1984,9,1|1985,1,2|#1986,7,2|1988,4*,3|Total,14,6|* A note"
    reading = read_catches(CatchSource(file=saved(text), first_year=1985)).reading
    assert reading.overview() == "2 rows, 1985 to 1988, total 5"
    assert reading.notes() == [
        'Footnote marks in column "catch" are passed over (line 6).',
        "Years filled with zero: 1986 to 1987.",
        "Not used (titles and notes): lines 1 and 8.",
        "Not used (comments): line 5.",
        "Not used (totals): line 7.",
        "Not used (outside the years chosen): line 3.",
        "Columns not used: boats.",
    ]


@pytest.mark.parametrize(("decimal", "total"), [(".", 3.604), (",", 3604)])
def test_the_decimal_mark_can_be_given(decimal, total, saved):
    path = saved("year;catch|1985;1.204|1986;2.400")
    assert read_catches(CatchSource(file=path, decimal=decimal)).reading.total == total


def test_a_decimal_mark_without_proof_is_stated(saved):
    reading = read_catches(CatchSource(file=saved("year,catch|1985,1.204|1986,2.400"))).reading
    assert reading.choices == ['In column "catch", "1.204" is read as 1.204.']


def test_rows_of_a_long_table_are_added_on_request(saved):
    path = saved("year,area,catch|1985,N,1|1985,S,2|1985,W,40|1986,N,NA|1987,S,3")
    settings = {"where": {"area": ["N", "S"]}, "sum_over": ["area"], "missing_as_zero": True}
    assert read_catches(CatchSource(file=path, **settings)).total.tolist() == [3, 0, 3]


@pytest.mark.parametrize("typed", ["iv", "IV.", "I V", "\uff29\uff36"])
def test_a_label_matches_however_it_was_typed(typed, saved):
    path = saved(f"year,area,catch|1985,IV,1|1986,{typed},2|1986,V,40")
    catches = read_catches(CatchSource(file=path, where={"area": "IV"}))
    assert (catches.total.tolist(), catches.reading.warnings) == ([1, 2], [])


@pytest.mark.parametrize(("typed", "shown"), [("", "nothing"), ("IV*", '"IV*"')])
def test_rows_that_may_be_meant_are_not_left_out_silently(typed, shown, saved):
    path = saved(f"year,area,catch|1985,IV,1|1986,{typed},2|1986,V,40")
    (warning,) = read_catches(CatchSource(file=path, where={"area": "IV"})).reading.warnings
    assert f'column "area" has {shown} on line 3' in warning


def test_a_label_typed_two_ways_is_not_added_twice(saved):
    path = saved("year,area,catch|1985,North,1|1985,north.,1")
    with pytest.raises(InputError, match="lines 2 and 3"):
        read_catches(CatchSource(file=path, sum_over=["area"]))


def test_whales_of_unknown_sex_count_half(saved):
    catches = read_catches(CatchSource(file=saved("year,m,f,u|1985,2,6,2|1986,0,0,0")))
    assert catches.female_share.tolist() == [0.7, 0.5]


def test_only_a_cv_or_standard_error_can_stay_unconverted(saved):
    path = saved("year,estimate,cv,log_se|1985,100,0.5,|1986,110,,0.5")
    surveys = read_surveys(SurveySource(file=path))
    assert surveys.log_se() == pytest.approx([math.sqrt(math.log(1.25)), 0.5])
    assert surveys.log_se(cv_is_log_se=True) == pytest.approx([0.5, 0.5])


def test_correlations_follow_their_surveys_out(saved):
    frame = pd.DataFrame({"year": [1985, 1990, 1995], "estimate": 100, "cv": 0.2})
    surveys = read_surveys(SurveySource(file=frame, first_year=1990))
    path = saved("year,1985,1990,1995|1985,1,0.3,0.1|1990,0.3,1,0.2|1995,0.1,0.2,1")
    assert read_correlation(TableSource(file=path), surveys)[0].tolist() == [[1, 0.2], [0.2, 1]]


@pytest.mark.parametrize(
    ("encoding", "area"),
    [("cp1252", "Sørøya"), ("cp932", "北西太平洋"), ("cp1251", "Чукотка"), ("utf-16-be", "Île")],
)
def test_text_survives_a_legacy_encoding(encoding, area, saved):
    path = saved(f"year,area|1985,{area}|1986,{area}", encoding)
    assert read_table(TableSource(file=path)).text("area") == [area, area]


def test_a_workbook_may_mix_numbers_and_text_under_merged_cells(workbook):
    rows = [[], ["Year", "Catch", None], [None, "Male", "Female"], [1985.0, 1.204, " 3 "]]
    path = workbook([*rows, ["1986", "'5", 6]], merged=["A2:A3", "B2:C2"])
    catches = read_catches(CatchSource(file=path))
    assert (catches.male.tolist(), catches.female.tolist()) == ([1.204, 5], [3, 6])


def test_a_workbooks_dates_give_years(workbook):
    rows = [[datetime.date(1985, 2, 1), 90, 0.2], [datetime.datetime(1990, 3, 4, 12), 95, 0.2]]  # noqa: DTZ001
    path = workbook([["Date", "N", "CV"], *rows])
    assert read_surveys(SurveySource(file=path)).years.tolist() == [1985, 1990]


def test_a_season_that_a_spreadsheet_made_a_date_is_refused(workbook):
    path = workbook([["Season", "Catch"], ["1999-00", 5], [datetime.date(2000, 1, 1), 6]])
    with pytest.raises(InputError, match='row 3, column "Season": "2000-01-01" is not a year'):
        read_catches(CatchSource(file=path))


def test_a_damaged_workbook_is_refused(workbook):
    path = workbook([["year", "catch"], [1985, 1]])
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match="may be damaged"):
        read_catches(CatchSource(file=path))


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"Year": [1985.0, 1986.0], "Catch": [1.204, 7]}),
        pd.DataFrame({"catch": [1.204, 7]}, index=[1985, 1986]),
        pd.DataFrame({"year": ["1985", "1986"], "catch": [1.204, 7]}).set_index("year"),
        pd.DataFrame([[1985, 1.204], [1986, 7]]),
        pd.DataFrame({"year": [1985, None, 1986], "catch": [1.204, None, 7]}).convert_dtypes(),
    ],
)
def test_a_data_frame_reads_like_a_file(frame):
    catches = read_catches(CatchSource(file=frame))
    assert (catches.years.tolist(), catches.total.tolist()) == ([1985, 1986], [1.204, 7])
