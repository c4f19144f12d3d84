"""Errors, formulas, merged cells and stray cells in workbooks. Each true catch adds up to 2,190."""

import json
import random
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from rorqual import InputError
from rorqual.tables.catches import CatchSource, read_catches
from rorqual.tables.surveys import SurveySource, read_surveys

BOOKS = Path(__file__).parent / "workbooks"
IN_AREA = {"where": {"area": "IV"}}
FAR = '<table:table-row table:number-rows-repeated="900000"><table:table-cell/></table:table-row>'


def cell(value, more=""):
    if isinstance(value, str):
        kind = 'office:value-type="string"'
    else:
        kind = f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {kind} {more}><text:p>{value}</text:p></table:table-cell>"


def row(*cells):
    return f"<table:table-row>{''.join(cells)}</table:table-row>"


def ods_sheet(name, third=None):
    rows = [row(*map(cell, ["year", "area", "catch"]))]
    for n in range(20):
        area = "<table:covered-table-cell/>" if n else cell("IV", 'table:number-rows-spanned="20"')
        rows.append(row(cell(1950 + n), area, third if third and n == 2 else cell(100 + n)))
    return f'<table:table table:name="{name}">{"".join(rows)}{FAR}</table:table>'


@pytest.fixture(scope="module")
def capped():
    """Reads catches in another process, whose memory is capped."""
    command = [sys.executable, Path(__file__).with_name("capped_reader.py")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as reader:

        def read(file, **settings):
            reader.stdin.write(json.dumps({"file": str(file), **settings}).encode() + b"\n")
            reader.stdin.flush()
            answer = reader.stdout.readline()
            assert answer, "the reader died, perhaps for want of memory"
            return SimpleNamespace(**json.loads(answer))

        yield read


@pytest.fixture
def four_sheets(request, tmp_path):
    if request.param == "xls":
        return BOOKS / "four-sheets.xls"
    sheets = [
        ods_sheet("Merged"),
        ods_sheet("Error", cell("#DIV/0!", 'table:formula="of:=1/0"')),
        ods_sheet("Formula", '<table:table-cell table:formula="of:=102*1"/>'),
        f'<table:table table:name="Stray">{FAR}{row(cell("x"))}</table:table>',
    ]
    path = tmp_path / "book.ods"
    with zipfile.ZipFile(BOOKS / "stray.ods") as model, zipfile.ZipFile(path, "w") as book:
        for name in model.namelist():
            text = model.read(name).decode()
            if name == "content.xml":
                start, end = text.index("<table:table "), text.index("</office:spreadsheet>")
                text = text[:start] + "".join(sheets) + text[end:]
            book.writestr(name, text)
    return path


@pytest.mark.parametrize(
    ("file", "says"),
    [
        ("uncalculated.xlsx", 'row 12, column "catch": the cell holds a formula that has not'),
        ("no-stored-value.xlsx", "Open the workbook in a spreadsheet program"),
        ("error-in-catches.xlsx", "the cell holds the error #N/A"),
    ],
)
def test_a_catch_that_is_an_error_or_an_uncalculated_formula_is_refused(file, says):
    with pytest.raises(InputError, match=says):
        read_catches(CatchSource(file=BOOKS / file))


def test_an_error_is_no_missing_survey_and_no_missing_uncertainty(tmp_path):
    with pytest.raises(InputError, match=r"row 4.*the error #REF!"):
        read_surveys(SurveySource(file=BOOKS / "error-in-surveys.xlsx"))
    book = openpyxl.Workbook()
    book.active.append(["year", "estimate", "cv", "log_se", "check"])
    book.active.append([1990, 500, 0.2, "#DIV/0!", "#REF!"])
    book.save(path := tmp_path / "book.xlsx")
    with pytest.raises(InputError, match="the error #DIV/0!"):
        read_surveys(SurveySource(file=path))
    assert read_surveys(SurveySource(file=path, columns={"cv": "cv"})).reading.warnings == []


def test_a_merged_label_holds_for_all_its_rows():
    reading = read_catches(CatchSource(file=BOOKS / "merged.xlsx", **IN_AREA)).reading
    assert (reading.total, reading.warnings) == (2190, [])


def test_a_merged_year_holds_for_all_its_rows_and_a_merged_catch_counts_once(tmp_path):
    book = openpyxl.Workbook()
    rows = [[1990, "N", 4], [None, "S", 6], [1991, "N", 1950], [None, "S", None]]
    for cells in [["year", "area", "catch"], *rows]:
        book.active.append(cells)
    for cells in ("A2:A3", "A4:A5", "C4:C5"):
        book.active.merge_cells(cells)
    book.save(path := tmp_path / "book.xlsx")
    assert read_catches(CatchSource(file=path, sum_over=["area"])).total.tolist() == [10, 1950]


@pytest.mark.parametrize("four_sheets", ["xls", "ods"], indirect=True)
def test_the_other_formats_are_read_alike(four_sheets, capped):
    merged = capped(four_sheets, sheet=1, **IN_AREA)
    assert (merged.total, merged.asks, merged.sheet) == (2190, "", "Merged")
    assert merged.sheets == ["Merged", "Error", "Formula", "Stray"]
    for sheet, says in {
        "Error": "row 4.*the error #DIV/0!",
        "Formula": "row 4.*has not been calculated",
        "Stray": 'sheet "Stray".*the limit is',
        None: 'tables on the sheets "Merged", "Error" and "Formula"',
    }.items():
        refused = capped(four_sheets, sheet=sheet, **IN_AREA)
        assert refused.total is None and re.search(says, refused.asks)


@pytest.mark.parametrize("sheet", ["Catches", None])
def test_a_stray_cell_on_another_sheet_does_not_matter(sheet, capped):
    assert capped(BOOKS / "stray-on-other-sheet.xlsx", sheet=sheet).total == 2190


@pytest.mark.parametrize(
    ("file", "place"),
    [("stray.xlsx", "XFD1048576"), ("stray.ods", "CC1048576"), ("stray.xls", "IV65536")],
)
def test_a_stray_cell_is_refused_in_little_memory(file, place, capped, tmp_path):
    path = BOOKS / file
    if file == "stray.xlsx":
        book = openpyxl.Workbook()
        book.active.append([1990, 4])
        book.active[place] = "x"
        book.save(path := tmp_path / file)
    assert re.search(f"the limit is .* as far as cell {place}", capped(path).asks)


@pytest.mark.parametrize("four_sheets", ["xls", "ods"], indirect=True)
def test_a_damaged_workbook_gives_numbers_or_a_message(four_sheets, capped, tmp_path):
    whole, path, refused = four_sheets.read_bytes(), tmp_path / "damaged", 0
    for seed in range(50):
        rng, data = random.Random(seed), bytearray(whole)
        for _ in range(rng.randint(1, 10)):
            data[rng.randrange(8, len(data))] = rng.randrange(256)
        path.write_bytes(data)
        said = capped(path, sheet=1)
        assert said.total or said.asks.startswith(str(path))
        refused += said.total is None
    assert refused
