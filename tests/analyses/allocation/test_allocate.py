"""`rorqual allocate` with caps that are typed in."""

from pathlib import Path

import pytest

import rorqual
from made_up_stock import logistic
from rorqual.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

NEED = """
need_tonnes = 120
ranking = ["fin", "minke"]

[species.minke]
meat_tonnes_per_whale = 2
cap_whales = 100
replacement_yield_whales = 40

[species.fin]
meat_tonnes_per_whale = 10
cap_whales = 4
replacement_yield_whales = 16
"""
KNEE = "knee_whales = 2\nslope_above_knee = 0.5\n"


@pytest.fixture
def allocate(tmp_path):
    def run(text=NEED, **options):
        (tmp_path / "need.toml").write_text(text, encoding="utf-8")
        return rorqual.allocate(tmp_path / "need.toml", **options)

    return run


@pytest.mark.parametrize(
    ("law", "minke", "fin"),
    [("ranking", 40, 4), ("even_catch", 40, 4), ("even-exploitation", 50, 2)],
)
def test_the_command_prints_each_species_catch(cli, law, minke, fin):
    Path("need.toml").write_text(NEED)
    found = cli("allocate", "need.toml", "--law", law, "--json", "--no-report").json
    assert found["catch_whales"] == pytest.approx({"minke": minke, "fin": fin})


def test_the_flag_takes_the_place_of_the_files_law(allocate):
    text = 'law = "ranking"\n' + NEED
    laws = allocate(), allocate(text), allocate(text, law="even_catch"), allocate(NEED + KNEE)
    expected = ["even_exploitation", "ranking", "even_catch", "diminishing_returns"]
    assert [result.summary["law"] for result in laws] == expected


def test_a_need_in_whales_is_turned_into_meat(allocate):
    text = NEED.replace("need_tonnes = 120", "need_whales = { minke = 10, fin = 3 }")
    assert allocate(text).summary["need_tonnes"] == 50


def test_laws_that_lack_their_inputs_are_left_out_of_the_comparison():
    settings = {
        "need_tonnes": 5,
        "species": {"fin": {"meat_tonnes_per_whale": 10, "cap_whales": 0}},
    }
    summary = rorqual.allocate(settings).summary
    assert list(summary["laws"]) == ["even_catch", "even_exploitation"]
    assert (summary["total_tonnes"], summary["shortfall_tonnes"]) == (0, 5)


def test_a_catch_above_replacement_yield_brings_a_warning(allocate):
    assert allocate(law="even_recovery").warnings == []
    assert "minke, 50, is above its replacement yield, 40" in allocate().warnings[0]


def test_a_law_that_misses_the_need_under_diminishing_returns_points_to_the_search(allocate):
    result = allocate(NEED + KNEE, law="ranking")
    assert result.summary["catch_whales"] == pytest.approx({"minke": 40, "fin": 3})
    assert "would land 10 tonnes more" in result.warnings[0]


def test_the_curves_pass_through_the_advised_catches(allocate):
    result = allocate(NEED + KNEE)
    curves = result.tables["catch_by_need"].query("need_tonnes == 120")
    assert curves["catch_whales"].tolist() == pytest.approx(
        result.tables["catches"]["catch_whales"]
    )


@pytest.mark.parametrize(
    ("old", "new", "law", "message"),
    [
        ("= 120", "= -1", None, "need_tonnes: found -1"),
        ("= 120", "= nan", None, "need_tonnes: found nan"),
        ("need_tonnes = 120", "", None, "need_tonnes: this setting is missing"),
        ("= 120", "= 120\nneed_whales = { fin = 1 }", None, "give 10 tonnes, but need_tonnes is"),
        ("_tonnes = 120", "_whales = { Fin = 1 }", None, "Did you mean fin"),
        ("whale = 2", "whale = 0", None, "species.minke.meat_tonnes_per_whale"),
        ("whale = 2", "whale = 2000", None, "species.minke.meat_tonnes_per_whale"),
        ("cap_whales = 4", "cap_whales = inf", None, "species.fin.cap_whales"),
        ("cap_whales = 4", "cap = 4", None, "species.fin.cap: unknown key"),
        ("cap_whales = 4", "", None, "species.fin: it has no cap"),
        ("cap_whales = 4", "cap_whales = 4\ncap_quantile = 0.1", None, "conflict"),
        ("cap_whales = 4", 'assessment = "fin"', None, "replacement_yield_whales conflict"),
        ("cap_whales = 4", "cap_whales = 4\nknee_whales = 2", None, "go together"),
        ("cap_whales = 4", "cap_whales = 1\n" + KNEE, None, "is above cap_whales"),
        ('"fin", "minke"', '"fin"', None, '"minke" is left out'),
        ('"fin", "minke"', '"fin", "minke", "fin"', None, '"fin" is named 2 times'),
        ('ranking = ["fin", "minke"]', "", "ranking", "ranking: the law needs it"),
        ("replacement_yield_whales = 16", "", "even_recovery", "fin.replacement_yield_whales"),
        ("", "", "diminishing_returns", "need a species with knee_whales"),
        ("", "", "even_cach", "Did you mean even_catch"),
    ],
)
def test_bad_input_is_refused_with_its_key(allocate, old, new, law, message):
    with pytest.raises(InputError, match=message):
        allocate(NEED.replace(old, new), law=law)


@pytest.mark.long
def test_the_report_draws_every_law_and_keeps_names_as_text(allocate, tmp_path, check_report):
    name = "$fin$ <b>whale"
    text = NEED.replace("species.fin", f'species."{name}"').replace('"fin"', f'"{name}"')
    result = allocate(text + KNEE)
    page = check_report(result.save(tmp_path / "out"))
    assert len(result.plot("laws").axes) == len(result.summary["laws"]) == 6
    assert name in page.locator("svg").first.text_content()
    assert rorqual.load(tmp_path / "out").summary["laws"] == result.summary["laws"]


@pytest.mark.parametrize(("risk", "is_risky"), [(0.02, False), (0.3, True)])
def test_a_catch_that_may_well_exceed_an_uncertain_yield_is_warned_of(risk, is_risky):
    assessed = rorqual.assess(logistic(), ess=500)
    cap = float(assessed.draws["replacement_yield"].quantile(risk))
    species = {"meat_tonnes_per_whale": 1, "cap_whales": cap, "assessment": assessed}
    result = rorqual.allocate({"need_tonnes": 500, "species": {"minke": species}}, law="even_catch")
    assert any("chance of exceeding" in each for each in result.warnings) == is_risky
