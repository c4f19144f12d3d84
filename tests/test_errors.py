import pickle
import re
from pathlib import Path

import pytest

import rorqual
from made_up_stock import logistic
from rorqual import InputError

AREAS = "year,area,estimate,cv\n1990,IV,900,0.2\n1995,IV,950,0.2\n1990,V,300,0.2\n1995,V,320,0.2\n"


def refusal(function, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        function(*arguments, **keywords)
    return caught.value


def test_an_option_is_a_keyword_in_python_and_a_flag_in_the_terminal(cli):
    error = refusal(rorqual.simulate, "stock.toml", truth="best")
    assert (error.setting, error.choices) == ("truth", ("prior", "posterior", "fit"))
    assert str(error).startswith("truth: ")
    assert "`ess` and `draws` conflict" in str(refusal(rorqual.assess, "a.toml", ess=1, draws=1))
    assert "--ess and --draws conflict" in cli("assess", "a", "--ess", 1, "--draws", 1).stderr


def test_a_key_of_a_file_comes_with_its_place_and_choices(tmp_path):
    path = tmp_path / "limit.toml"
    path.write_text('rule = "best"')
    error = refusal(rorqual.limit, path)
    assert (error.place, error.setting) == (str(path), "rule")
    assert {"cla", "pbr", "strike"} <= set(error.choices)


def test_a_table_offers_its_settings_as_each_user_gives_them(cli):
    Path("areas.csv").write_text(AREAS)
    error = refusal(rorqual.limit, rule="pbr", surveys="areas.csv")
    assert (error.setting, error.choices[0]) == ("where", {"area": "IV"})
    assert error.place.startswith("areas.csv")
    assert "--" not in str(error)
    said = cli("limit", "--rule", "pbr", "--surveys", "areas.csv").stderr
    assert "--surveys-set where.area=IV" in said
    mended = {"file": "areas.csv", error.setting: error.choices[0]}
    assert rorqual.limit(rule="pbr", surveys=mended).summary["limit"] > 0


def test_the_fields_survive_the_journey_from_a_worker():
    error = refusal(rorqual.assess, logistic(), scenario="absent")
    back = pickle.loads(pickle.dumps(error))
    assert (str(back), back.setting, back.choices) == (str(error), "scenario", error.choices)
    assert "reference" in back.choices


def test_only_the_terminal_knows_how_a_flag_is_spelt():
    package = Path(rorqual.__path__[0])
    outside = [path for path in package.rglob("*.py") if package / "cli" not in path.parents]
    assert len(outside) > 100
    flag = re.compile(r"(?<![-\w])--[a-z{]")
    assert [path.name for path in outside if flag.search(path.read_text(encoding="utf-8"))] == []
