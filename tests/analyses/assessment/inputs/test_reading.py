import tomllib
from pathlib import Path

import numpy as np
import pytest

from made_up_stock import SURVEYS, logistic
from rorqual.analyses.assessment.inputs.reading import read_stock
from rorqual.settings.reading import read_settings

DATA = Path(__file__).parent / "data"
FAULTS = DATA / "faults.toml"
SCENARIOS = tomllib.loads(FAULTS.read_text(encoding="utf-8"))["scenarios"]
AGED = {
    "model": {"type": "age-structured", "max_age": 4},
    "parameters.age_at_maturity": 2,
    "parameters.adult_survival": 0.97,
}


def read(changes):
    return read_stock(read_settings(logistic(changes)).scenario())


@pytest.mark.parametrize("scenario", ["reference", "aged"])
def test_the_faulty_files_start_from_sound_ones(cli, scenario):
    assert cli("check", FAULTS, "--scenario", scenario).status == 0


@pytest.mark.parametrize("fault", [name for name in SCENARIOS if name != "aged"])
def test_a_fault_is_named_with_status_2_and_nothing_is_written(cli, tmp_path, fault):
    outcome = cli("assess", FAULTS, "--scenario", fault)
    assert (outcome.status, outcome.stdout) == (2, "")
    assert SCENARIOS[fault]["name"] in outcome.stderr
    assert f'scenario "{fault}"' in outcome.stderr
    assert not list(tmp_path.iterdir())


def test_series_are_added_by_year_each_with_its_own_multiplier():
    file = DATA / "catches.csv"
    catches = {
        "early": {"file": file, "add": ["core"], "last_year": 1950, "multiplier": 2},
        "late": {"file": file, "add": ["core", "fringe"], "first_year": 1951, "multiplier": 1.5},
        "unrecorded": {"file": file, "between": ["low", "high"], "fraction": 0.25},
    }
    model = read({"catches": catches}).model
    forcing = model.history.forcing(model.parameters, 1)
    killed = forcing.catch_weights[:, 0] @ forcing.catches.sum(axis=(2, 3))
    assert killed[:5] == pytest.approx([600 + 125, 600 + 150, 0, 765 + 12.5, 0])


def test_catches_keep_their_sexes_and_their_component():
    catches = {"file": DATA / "sexes.csv", "taken_from": "mature"}
    (series,) = read(AGED | {"catches": catches}).model.catches
    assert series.landed[:, 1] == pytest.approx(np.array([[200, 100], [100, 300]]))
    assert not series.landed[:, 0].any()


def test_mortality_by_age_and_sex_holds_until_the_next_age_listed():
    changes = AGED | {"model.mortality": DATA / "mortality.csv"}
    del changes["parameters.adult_survival"]
    survival = read(changes).model.biology.structure.survival_by_age
    expected = [[0.2, 0.2, 0.05, 0.05, 0.05], [0.3, 0.3, 0.1, 0.1, 0.1]]
    assert -np.log(survival) == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("given", "sd"),
    [
        ({"cv": 0.5}, np.log(1.25) ** 0.5),
        ({"se": 500}, np.log(1.25) ** 0.5),
        ({"cv": 0.5, "cv_is_log_se": True}, 0.5),
        ({"log_se": 0.5}, 0.5),
        ({"interval": [500, 2000]}, np.log(2) / 1.96),
        ({"cv": 0.5, "distribution": "normal"}, 500),
    ],
)
def test_each_way_of_stating_uncertainty(given, sd):
    datum = {"type": "abundance", "year": 2000, "estimate": 1000, **given}
    assert read({"data.one": datum}).model.data["one"].sd == pytest.approx([sd], rel=1e-4)


def test_without_a_year_status_is_for_the_latest_data_and_that_is_said():
    stock = read({"year": None})
    assert stock.model.year == 2015
    assert "start of 2015" in stock.notes[0]
    assert "None are assumed for 1980 to 2014" in stock.notes[1]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"catches.multiplier": 0.15}, "1 / (1 - s)"),
        ({"parameters.max_growth_rate": 0.5}, "not a percentage"),
        ({"data.again": {"type": "abundance", "file": SURVEYS[:1]}}, "counts twice"),
        ({"catches.file": SURVEYS[["year"]].assign(catch=0)}, "at K"),
    ],
)
def test_a_likely_slip_draws_a_warning(changes, words):
    assert not read({}).warnings
    assert words in " ".join(read(changes).warnings)
