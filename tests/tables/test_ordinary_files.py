"""Every file in a folder of data/ holds the same table, saved or typed in its own way."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rorqual import InputError
from rorqual.tables.catches import CatchSource, read_catches
from rorqual.tables.correlation import read_correlation
from rorqual.tables.source import TableSource
from rorqual.tables.surveys import SurveySource, read_surveys

DATA = Path(__file__).parent / "data"
REFUSALS = tomllib.loads((DATA / "refusals.toml").read_text(encoding="utf-8"))


def each_file_in(folder):
    paths = sorted((DATA / folder).iterdir())
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.name)


def correlations(**settings):
    frame = pd.DataFrame({"year": [1985, 1990, 1995], "estimate": 1000, "cv": 0.2})
    return read_correlation(TableSource(**settings), read_surveys(SurveySource(file=frame)))[0]


READERS = {
    "catches": lambda **settings: read_catches(CatchSource(**settings)),
    "surveys": lambda **settings: read_surveys(SurveySource(**settings)),
    "correlations": correlations,
}


@each_file_in("catches")
def test_catches_are_read_without_settings_or_warnings(path):
    catches = read_catches(CatchSource(file=path))
    assert catches.years.tolist() == [1985, 1986, 1987, 1988]
    assert catches.total.tolist() == [1204, 98, 0, 2310]
    assert catches.reading.warnings == []


@each_file_in("surveys")
def test_surveys_are_read_without_settings_or_warnings(path):
    surveys = read_surveys(SurveySource(file=path))
    assert surveys.years.tolist() == [1985, 1990]
    assert surveys.estimates.tolist() == [1200, 2300]
    assert surveys.cv == pytest.approx([0.2, 0.25], abs=1e-4)  # the files round their intervals
    assert surveys.reading.warnings == []


@each_file_in("correlations")
def test_correlations_line_up_by_year(path):
    expected = [[1, 0.3, -0.1], [0.3, 1, 0.2], [-0.1, 0.2, 1]]
    np.testing.assert_allclose(correlations(file=path), expected)


@pytest.mark.parametrize(
    ("kind", "case"),
    [
        pytest.param(kind, case, id=f"{kind}-{number}")
        for kind, cases in REFUSALS.items()
        for number, case in enumerate(cases, start=1)
    ],
)
def test_a_refusal_names_the_file_and_the_cause(kind, case, tmp_path):
    path = tmp_path / "table.csv"
    path.write_text(case["text"].replace("|", "\n"), encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        READERS[kind](file=path, **case.get("settings", {}))
    assert str(refusal.value).startswith(str(path))
    assert case["says"] in str(refusal.value)
