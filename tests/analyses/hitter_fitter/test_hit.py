import pandas as pd
import pytest

import rorqual
from analyses.hitter_fitter.worked_stock import CATCHES, CENSUS, YEAR, sizes, stock
from rorqual import InputError


def test_each_K_is_the_root_of_the_equation():
    hits = rorqual.hit(stock({"census": CENSUS}), msyr=[0.01, 0.04]).tables["hits"]
    for row in hits.itertuples():
        path = sizes(row.K, row.msyr)
        assert (path[2000], path[YEAR]) == pytest.approx((5600, row.abundance), rel=1e-6)
    assert hits["msyr"].tolist() == [0.01, 0.04]


def test_with_no_productivity_K_is_the_abundance_plus_the_catch():
    (hit,) = rorqual.hit(stock(), msyr=0, abundance=3000, year=1990).summary["hits"]
    assert hit["K"] == pytest.approx(3000 + CATCHES["catch"].sum(), rel=1e-6)
    assert hit["msy"] == 0


def test_every_root_that_a_fine_scan_finds_is_reported_and_warned_of():
    """A fast-growing stock with late maturity overshoots K after whaling ends."""
    scale = {"abundance": None, "K": {"uniform": [3700, 7000]}}
    settings = stock({}, adult_survival=0.97, age_at_maturity=14, z=6, msyr=0.06, **scale) | {
        "year": 1980,
        "model": {"type": "age-structured", "max_age": 50, "density_dependence": "mature"},
        "catches": {"file": pd.DataFrame({"year": range(1900, 1940), "catch": 300})},
    }
    scan = rorqual.assess(settings, draws=20_000).posterior[["K", "abundance"]].to_dataframe()
    scan = scan.sort_values("K")
    crossings = scan["K"][(scan["abundance"] > 4500).astype(int).diff().abs() == 1]
    found = rorqual.hit(settings, abundance=4500, year=1980)
    assert len(crossings) == 3
    assert found.tables["hits"]["K"].tolist() == pytest.approx(crossings.tolist(), abs=5)
    assert any("more than one starting size" in warning for warning in found.warnings)


def test_a_target_that_no_K_can_hit_is_an_error():
    """The stock must be big enough in 1955 to bear the catches that follow."""
    with pytest.raises(InputError, match="no trajectory passes through 500 in 1955"):
        rorqual.hit(stock(), msyr=[0.01, 0.04], abundance=500, year=1955)


def test_a_chosen_msyr_without_a_hit_is_named_and_the_report_is_sound(cli, check_report):
    rorqual.example("bowhead")
    outcome = cli("hit", "bowhead.toml", "--msyr", 0.02, 0.06, "--out", "out", "--json")
    assert [hit["msyr"] for hit in outcome.json["hits"]] == [0.02]
    assert [miss["msyr"] for miss in outcome.json["misses"]] == [0.06]
    assert "juvenile survival" in outcome.stderr
    assert "8,293" in check_report("out").inner_text("body")
    assert rorqual.load("out").summary["hits"] == outcome.json["hits"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"msyr": 4}, "0.04 for 4%"),
        ({"msyr": []}, "from 1 to"),
        ({"abundance": -1}, "above 0"),
        ({"abundance": 100, "year": 1800}, "outside the years"),
        ({"year": 1999}, "no absolute abundance for 1999"),
        ({"component": "mature"}, "logistic"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        rorqual.hit(stock(), **arguments)


def test_a_survey_is_divided_by_its_bias():
    found = rorqual.hit(stock({"census": CENSUS | {"bias": 0.8}}), msyr=0.02)
    assert found.summary["target"]["abundance"] == pytest.approx(7000)
    assert sizes(found.summary["hits"][0]["K"], 0.02)[2000] == pytest.approx(7000)
    assert found.figures == ["trajectory"]
