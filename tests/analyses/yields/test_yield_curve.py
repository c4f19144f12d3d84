import numpy as np
import pytest

import rorqual
from rorqual.analyses.example import find_example

BOWHEAD, FIN = (find_example(name).settings_file for name in ("bowhead-yield", "fin-yield"))
LOGISTIC = {"model": {"type": "logistic"}, "parameters": {"max_growth_rate": 0.08, "z": 1}}


def test_the_logistic_curve_is_the_textbook_parabola():
    result = rorqual.yield_curve(LOGISTIC | {"parameters": LOGISTIC["parameters"] | {"K": 1000}})
    curve = result.tables["curves"]
    size = curve["depletion_1plus"]
    assert curve["yield"].to_numpy() == pytest.approx(1000 * 0.08 * size * (1 - size))
    assert result.summary["estimates"]["msy_1plus"]["estimate"] == pytest.approx(20)


@pytest.mark.parametrize("file", [BOWHEAD, FIN], ids=["bowhead", "fin"])
def test_each_curve_peaks_where_its_msyr_says(file):
    result = rorqual.yield_curve(file)
    estimates = result.summary["estimates"]
    assert list(estimates["msyr_mature"].values()) == pytest.approx([0.03, 0.05, 0.07])
    assert list(estimates["msyl_mature"].values()) == pytest.approx([0.6] * 3)
    for (case, harvest), curve in result.tables["curves"].groupby(["case", "harvest"]):
        top = curve.loc[curve["yield_over_K"].idxmax()]
        assert top["yield_over_K"] == pytest.approx(estimates[f"msy_over_K_{harvest}"][case], 1e-4)
        assert top["rate"] == pytest.approx(estimates[f"msyr_{harvest}"][case], 0.01)
        assert curve["yield_over_K"].iloc[[0, -1]].tolist() == pytest.approx([0, 0], abs=1e-4)


def test_the_findings_of_punt_1999_hold():
    """Figs 1 to 4: ages 1+ can exceed K at MSY, less so in fin whales, and births overshoot."""

    def at_msy(file, **options):
        curves = rorqual.yield_curve(file, **options).tables["curves"]
        curve = curves.query("case == 'msyr=0.07' and harvest == 'mature'")
        return curve.loc[curve["yield_over_K"].idxmax()]

    bowhead, fin = at_msy(BOWHEAD), at_msy(FIN)
    assert bowhead["depletion_1plus"] > 1 > fin["depletion_1plus"] > 0.6
    assert bowhead["depletion_calves"] > fin["depletion_calves"] > 1
    assert at_msy(BOWHEAD, scenario="msyl-1plus")["depletion_mature"] < 0.4


def test_the_negative_z_of_fig_2_meets_its_msyr_and_msyl_and_is_flagged():
    result = rorqual.yield_curve(BOWHEAD, scenario="msyl-1plus")
    estimates, curves = result.summary["estimates"], result.tables["curves"]
    assert np.sign(list(estimates["z"].values())).tolist() == [1, -1, -1]
    assert list(estimates["msyr_mature"].values()) == pytest.approx([0.03, 0.05, 0.07], 1e-5)
    for _, curve in curves.query("harvest == 'mature'").groupby("case"):
        top = curve.loc[curve["yield_over_K"].idxmax()]
        assert top["depletion_1plus"] == pytest.approx(0.6, abs=0.005)  # half a step of the curve
    assert sum("is negative" in warning for warning in result.warnings) == 2


def test_a_projected_stock_settles_on_the_curve():
    life = {"life_history": "minke", "parameters": {"K": 1000, "age_at_recruitment": 4}}
    curve = rorqual.yield_curve(life).tables["curves"].query("harvest == 'recruited'").iloc[80]
    life["parameters"]["initial_depletion"] = 1
    future = rorqual.project(life | {"goal": {"years": 1}}, catch_rate=curve["rate"], years=900)
    last = future.tables["trajectories"].query("option not in ('0', 'largest')").iloc[-2]
    assert last["depletion_median"] == pytest.approx(curve["depletion_1plus"], 1e-4)
    assert last["catch"] == pytest.approx(curve["yield"], 1e-4)


def test_a_stock_file_is_held_at_the_medians_and_msyr_leaves_survival_alone():
    stock = find_example("bowhead").settings_file
    central, varied = rorqual.yield_curve(stock), rorqual.yield_curve(stock, msyr=[0.01, 0.03])
    assert "median" in central.summary["notes"][0]
    slow, fast = varied.summary["parameters"].values()
    assert {name for name in slow if slow[name] != fast[name]} == {"msyr"}
    again = rorqual.yield_curve(stock, msyr=central.summary["parameters"]["estimate"]["msyr"])
    assert np.allclose(
        again.tables["curves"]["yield_over_K"], central.tables["curves"]["yield_over_K"]
    )


def test_a_pregnancy_rate_above_one_is_flagged():
    life = {"life_history": "bowhead", "parameters": {"msyl": 0.7}}
    result = rorqual.yield_curve(life, msyr=[0.02, 0.06])
    assert len([warning for warning in result.warnings if "calves a year" in warning]) == 1


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({"msyr": [0.02, 0.03], "msyl": [0.5, 0.6]}, {}, "msyr and msyl are lists"),
        ({"msyl": [0.5, 0.6]}, {"msyr": 0.02}, "so is `msyr`"),
        ({"msyr": [0.02, 3]}, {}, "parameters.msyr: 3 is impossible"),
        ({"msyr": ["0.02"]}, {}, "list of 1 to 8 numbers"),
        ({"msyl": [0.6, 0.2]}, {}, "no stock can have msyl = 0.2"),
        ({"msyr": 0.02, "msyl": {"uniform": [0.1, 0.2]}}, {}, "no positive z"),
        ({}, {"msyr": [4.0]}, "^msyr"),
    ],
)
def test_bad_settings_are_refused_by_name(changes, options, words):
    with pytest.raises(rorqual.InputError, match=words):
        rorqual.yield_curve({"life_history": "minke", "parameters": changes}, **options)


def test_the_report_shows_the_curves_of_each_harvest(cli, check_report):
    assert cli("yield", FIN, "--out", "fin").status == 0
    page = check_report("fin")
    assert page.locator("figure svg:visible").count() == 3
    assert page.inner_text("body").count("Harvest of") == 6
    assert rorqual.load("fin").tables["curves"]["harvest"].nunique() == 3


@pytest.mark.parametrize(("msyr", "is_impossible"), [(0.01, False), (0.09, True)])
def test_more_than_one_calf_a_year_is_warned_of(msyr, is_impossible):
    parameters = {"msyr": msyr, "msyl": 0.6, "adult_survival": 0.95, "age_at_maturity": 9}
    settings = {"model": {"type": "age-structured", "max_age": 30}, "parameters": parameters}
    result = rorqual.yield_curve(settings)
    assert any("calves a year" in each for each in result.warnings) == is_impossible
