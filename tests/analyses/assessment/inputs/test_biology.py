"""The [model] table: what density acts on, the youngest ages, and sexes that differ."""

import re

import pandas as pd
import pytest

import rorqual
from made_up_stock import bowhead

MODEL = {"type": "age-structured", "max_age": 40}
MORTALITY = {"density_acts_on": "mortality"}
PARAMETERS = {"adult_survival": 0.95, "age_at_maturity": 7, "msyr": 0.03, "msyl": 0.6, "K": 10_000}


def life(model=(), **parameters):
    given = {name: value for name, value in (PARAMETERS | parameters).items() if value is not None}
    return {"format": 1, "model": MODEL | dict(model), "parameters": given}


def peak(result, name="msy_1plus"):
    return result.summary["estimates"][name]["estimate"]


@pytest.mark.parametrize(("females", "males", "msy"), [(3, 12, 121.6), (12, 3, 143.0)])
def test_every_command_gives_the_msy_of_both_sexes(females, males, msy):
    recruited = {"msyr_component": "recruited", "msyl_component": "recruited"}
    settings = life(recruited, age_at_recruitment=females, male_age_at_recruitment=males)
    curves = rorqual.yield_curve(settings)
    assert peak(curves, "msy_recruited") == pytest.approx(msy, abs=0.5)
    catches = pd.DataFrame({"year": [2000], "catch": [10]})
    stock = settings | {"year": 2020, "catches": {"file": catches}}
    stock["parameters"] = stock["parameters"] | {"K": {"uniform": [9999.99, 10000.01]}}
    assessed = rorqual.assess(stock, ess=200, threads=1).summary["posterior"]
    assert assessed["msy"]["median"] == pytest.approx(peak(curves, "msy_recruited"), rel=1e-5)


@pytest.mark.parametrize(
    ("model", "name", "given", "acts_as"),
    [
        ({}, "age_at_recruitment", 0, 1),
        ({}, "male_age_at_recruitment", 0, 1),
        ({"min_recruitment_age": 4}, "age_at_recruitment", 2, 4),
        ({"min_parturition_age": 9}, "age_at_maturity", 5, 8),
    ],
)
def test_an_age_below_the_youngest_acts_as_the_youngest_and_says_so(model, name, given, acts_as):
    model = model | {"msyr_component": "recruited"}
    raised = rorqual.yield_curve(life(model, **{name: given}))
    plain = rorqual.yield_curve(life({"msyr_component": "recruited"}, **{name: acts_as}))
    assert peak(raised, "msy_recruited") == pytest.approx(peak(plain, "msy_recruited"), rel=1e-12)
    (warning,) = raised.warnings
    assert f"parameters.{name} = {acts_as}" in warning
    assert not plain.warnings


def test_the_youngest_age_cuts_the_foot_off_an_ogive():
    whole, cut = (
        rorqual.yield_curve(life({"min_parturition_age": age}, maturity_spread=6)) for age in (2, 7)
    )
    assert peak(cut, "max_pregnancy_rate") > 1.1 * peak(whole, "max_pregnancy_rate")
    assert not cut.warnings


@pytest.mark.parametrize("name", ["msyr", "max_growth_rate"])
def test_a_rate_beyond_mortality_is_refused_with_one_that_works(name):
    with pytest.raises(rorqual.InputError, match=r"the largest .* is 0\.0\d{4}") as refusal:
        rorqual.yield_curve(life(MORTALITY, **{"msyr": None, name: 0.08}))
    (largest,) = refusal.value.choices
    rorqual.yield_curve(life(MORTALITY, **{"msyr": None, name: largest}))
    with pytest.raises(rorqual.InputError, match="negative natural mortality"):
        rorqual.yield_curve(life(MORTALITY, **{"msyr": None, name: largest + 1e-4}))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (life(MORTALITY, msyr={"uniform": [0.06, 0.09]}), r"largest MSYR .* about 0\.03"),
        (life(MORTALITY | {"births_floor": True}), "births_floor.*density_acts_on"),
        (life(MORTALITY, msyr=None, min_calving_interval=3), "msyr or max_growth_rate is missing"),
        (life({"min_parturition_age": 40}), "min_parturition_age.*max_age"),
    ],
)
def test_settings_that_conflict_are_both_named(settings, words):
    with pytest.raises(rorqual.InputError, match=words):
        rorqual.yield_curve(settings)


def test_hit_names_the_largest_msyr_beside_the_rates_that_it_cannot_reach():
    stock = bowhead({"model.density_acts_on": "mortality"})
    result = rorqual.hit(stock, msyr=[0.02, 0.06])
    (largest,) = re.findall(r"largest MSYR .* is (0\.\d+)", " ".join(result.warnings))
    rates = [float(largest) - 1e-5, float(largest) + 1e-5]
    assert rorqual.hit(stock, msyr=rates).tables["hits"]["msyr"].tolist() == rates[:1]
    with pytest.raises(rorqual.InputError, match=largest):
        rorqual.hit(stock, msyr=0.06)
