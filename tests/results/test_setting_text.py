import pytest

from rorqual.results.setting_text import setting_changes

SURVEYS = {"type": "abundance", "file": "surveys.csv"}
BASE = {"year": 2020, "parameters": {"msyr": {"uniform": [0, 1]}}, "data": {"surveys": SURVEYS}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, []),
        ({"year": None}, ["no year"]),
        ({"model": {"start_year": 1968}}, ["model.start_year = 1968"]),
        ({"parameters": {"msyr": 0.01}}, ["parameters.msyr = 0.01"]),
        ({"parameters": {"msyr": {"beta": [2, 3]}}}, ["parameters.msyr = { beta = [2, 3] }"]),
        ({"data": {}}, ["no data.surveys"]),
        ({"data": {"surveys": {"type": "abundance"}}}, ["no data.surveys.file"]),
        (
            {"data": {"surveys": SURVEYS | {"additional_cv": {"uniform": [0, 1]}}}},
            ["data.surveys.additional_cv = { uniform = [0, 1] }"],
        ),
    ],
)
def test_a_scenario_is_described_by_its_changes_alone(changes, words):
    assert list(setting_changes(BASE, BASE | changes)) == words
