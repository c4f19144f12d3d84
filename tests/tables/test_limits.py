"""Oversized input is refused, with the limit named."""

import zipfile

import pandas as pd
import pytest

from rorqual import InputError, size_limits
from rorqual.tables.catches import CatchSource, read_catches
from rorqual.tables.surveys import SurveySource, read_surveys

WIDE = size_limits.MAX_COLUMNS


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("year,catch\n" + "1985,1\n" * size_limits.MAX_ROWS, size_limits.MAX_ROWS),
        ("1985" + ",1" * WIDE, WIDE),
        ("1985" + " 1" * WIDE, WIDE),
        (
            "1985" + ",1" * (WIDE - 1) + "\n1986,1" * (size_limits.MAX_CELLS // WIDE + 5),
            size_limits.MAX_CELLS,
        ),
    ],
    ids=["rows", "columns", "spaced columns", "cells"],
)
def test_a_table_beyond_a_limit_is_refused(text, limit, tmp_path):
    (tmp_path / "big.csv").write_text(text)
    with pytest.raises(InputError, match=f"the limit is {limit:,}"):
        read_catches(CatchSource(file=tmp_path / "big.csv"))


def test_a_large_file_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(size_limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        read_catches(CatchSource(file=tmp_path / "big.csv"))


def test_a_workbook_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("rorqual.tables.workbook.MAX_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(10**6 + 1))
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read_catches(CatchSource(file=tmp_path / "book.xlsx"))


def test_too_many_surveys_are_refused():
    frame = pd.DataFrame({"year": range(1000, 1001 + size_limits.MAX_SURVEYS), "n": 50, "cv": 0.2})
    with pytest.raises(InputError, match=f"the limit is {size_limits.MAX_SURVEYS:,}"):
        read_surveys(SurveySource(file=frame))


@pytest.mark.parametrize(("name", "cause"), [("absent.csv", "no such file"), (".", "a folder")])
def test_what_is_not_a_file_is_refused(name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        read_catches(CatchSource(file=tmp_path / name))
