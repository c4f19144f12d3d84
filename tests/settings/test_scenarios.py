import tomllib

import pytest

from rorqual.errors import InputError
from rorqual.settings.reading import read_settings

STOCK = """
model = { max_age = 100, plus_group = false }
parameters.msyr = { uniform = [0.01, 0.07] }
parameters.survival = { normal = [0.99, 0.02], max = 0.995 }
data."survey-0.5" = { year = 1993, bias = { lognormal = [1, 0.1], max = 2 } }
"""


def resolved(scenarios, name=None):
    return read_settings(tomllib.loads(STOCK + scenarios)).scenario(name).values


def test_tables_merge_key_by_key_and_leave_the_reference_alone():
    scenarios = "[scenarios.plus]\nmodel.plus_group = true"
    assert resolved(scenarios, "plus")["model"] == {"max_age": 100, "plus_group": True}
    assert resolved(scenarios) == tomllib.loads(STOCK)


def test_a_prior_is_replaced_whole_wherever_it_stands():
    values = resolved(
        """[scenarios.a]
        parameters.survival = { normal = [0.98, 0.01] }
        data."survey-0.5".bias = { uniform = [0.5, 1] }""",
        "a",
    )
    assert values["parameters"]["survival"] == {"normal": [0.98, 0.01]}
    assert values["data"]["survey-0.5"] == {"year": 1993, "bias": {"uniform": [0.5, 1]}}


def test_a_scenario_extends_a_later_one_and_drops_before_it_merges():
    values = resolved(
        """[scenarios.b]
        extends = "a"
        drop = ["model", "data.survey-0.5.bias"]
        model.type = "logistic"
        [scenarios.a]
        drop = ["parameters.msyr"]""",
        "b",
    )
    assert values["model"] == {"type": "logistic"}
    assert list(values["parameters"]) == ["survival"]
    assert values["data"] == {"survey-0.5": {"year": 1993}}


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ("[scenarios.survival-0.999]\nyear = 1", r'Write \[scenarios."survival-0.999"\]'),
        ('[scenarios.a]\nextends = "b"\n[scenarios.b]\nextends = "a"', "a extends b extends a"),
        ('[scenarios.a]\nextends = "referense"', "Did you mean reference"),
        ('[scenarios.a]\ndrop = ["parameters.msry"]', "scenarios.a.drop: .* Did you mean msyr"),
        ("[scenarios.a]\ndrop = 1", "Give a list"),
        ("[scenarios]\nyear = 1", "heading of its own"),
        ("[scenarios.Reference]", "taken by the file itself"),
        ("[scenarios.a]\n[scenarios.A]", 'taken by "a"'),
        ("[scenarios.a]\nformat = 1", "cannot set this"),
    ],
)
def test_a_faulty_scenario_is_explained(scenarios, message):
    with pytest.raises(InputError, match=message):
        resolved(scenarios)


@pytest.mark.parametrize("name", ["..", "a/b", "a\\b", "", "NUL", "a.", "a:b", "summary.json"])
def test_a_name_that_cannot_be_a_folder_is_refused(name):
    with pytest.raises(InputError, match="folder"):
        read_settings({"scenarios": {name: {}}})


def test_asking_for_an_unknown_scenario_lists_them():
    with pytest.raises(InputError, match="scenarios here are reference, plus"):
        resolved("[scenarios.plus]", "minus")
