"""Equilibria are those that the projected stock settles at, whatever density acts on."""

import numpy as np
import pytest

from rorqual.population.calibration import calibrate, largest_growth_rate, largest_msyr
from rorqual.population.faults import Fault
from rorqual.population.herd import Conditions, Herd, Takings
from rorqual.population.life_history import LifeHistory, Structure
from rorqual.population.projection import Forcing, Record, catch_series

MSYR, MSYL = np.array([0.01, 0.015, 0.025]), np.array([0.6, 0.55, 0.7])
ALIKE = {
    "adult_survival": 0.95,
    "juvenile_survival": 0.9,
    "last_juvenile_age": 2,
    "parturition_age": 8,
    "recruitment_age": 3,
}
UNLIKE = ALIKE | {"male_recruitment_age": 12, "male_adult_survival": 0.93}
EITHER = pytest.mark.parametrize("acts_on", ["births", "mortality"])


def life_of(traits, acts_on="mortality", **structure):
    return LifeHistory.of(Structure(40, density_acts_on=acts_on, **structure), **traits)


def unlike_stocks(acts_on, driver):
    life = life_of(UNLIKE, acts_on, density_dependence=driver)
    stocks = calibrate(
        life, msyr=MSYR, msyl=MSYL, msyr_component="recruited", msyl_component="recruited"
    )
    assert not stocks.faults.any()
    return stocks


@EITHER
@pytest.mark.parametrize("driver", ["1+", "recruited", "mature"])
def test_msy_of_unlike_sexes_can_be_taken_for_ever_and_no_more(acts_on, driver):
    stocks = unlike_stocks(acts_on, driver)
    peak, level = stocks.msy_on("recruited", "mature")
    shares = np.repeat([0.97, 1, 1.03], 3)
    herd = Herd.stable(stocks.take(np.tile(np.arange(3), 3)), 1e6, 0.65)
    for _ in range(1600):
        catch = np.tile(peak, 3) * shares * herd.size("recruited")
        herd.advance(Takings(catch), Conditions())
    below, at, above = catch.reshape(3, 3)
    np.testing.assert_allclose(at, 1e6 * stocks.msy_over_K, rtol=1e-6)
    assert (at > np.maximum(below, above)).all()
    np.testing.assert_allclose((herd.size("mature") / herd.pristine("mature"))[3:6], level, 1e-6)
    holding = stocks.yield_holding(level, "mature", "recruited") * herd.pristine("mature")[:3]
    np.testing.assert_allclose(holding, at, rtol=1e-6)


@EITHER
@pytest.mark.parametrize("output", ["1+", "recruited", "mature", "mature_females"])
@pytest.mark.parametrize("driver", ["1+", "mature"])
def test_unlike_sexes_start_at_the_depletion_asked_for(acts_on, driver, output):
    stocks = unlike_stocks(acts_on, driver)
    herd = Herd.stable(stocks, 5000, stocks.density_at(0.4, output))
    np.testing.assert_allclose(herd.size(output) / herd.pristine(output), 0.4, rtol=1e-8)


@pytest.mark.parametrize("formula", ["true", "punt-1999"])
@pytest.mark.parametrize("plus_group", [True, False])
@pytest.mark.parametrize("components", [("1+", "1+"), ("mature", "1+"), ("recruited", "mature")])
def test_every_parameterisation_of_mortality_gives_the_same_stock(formula, plus_group, components):
    named = dict(
        zip(("msyr_component", "msyl_component"), components, strict=True), growth_formula=formula
    )
    life = life_of(ALIKE, plus_group=plus_group)
    unknown = life_of(ALIKE | {"juvenile_survival": 0.5}, plus_group=plus_group)
    known = calibrate(life, msyr=MSYR, msyl=MSYL, **named)
    assert not known.faults.any()
    np.testing.assert_array_equal(known.max_pregnancy, known.pregnancy_at_K)
    for productivity in ({"msyr": MSYR}, {"max_growth_rate": known.max_growth_rate(formula)}):
        for shape in ({"msyl": MSYL}, {"z": known.z}):
            for biology, pregnancy in ((life, None), (unknown, known.max_pregnancy)):
                found = calibrate(
                    biology, **productivity, **shape, max_pregnancy=pregnancy, **named
                )
                for name in ("resilience", "z", "msyr", "msyl", "msy_over_K"):
                    np.testing.assert_allclose(getattr(found, name), getattr(known, name), 1e-6)
                np.testing.assert_allclose(found.life.calf_survival, 0.9, rtol=1e-7)


@pytest.mark.parametrize("shape", [{"msyl": 0.6}, {"z": 1.0}])
def test_mortality_reaches_every_msyr_up_to_the_largest_and_none_beyond(shape):
    life = life_of(ALIKE)
    (largest,) = largest_msyr(life, **shape)
    stocks = calibrate(life, msyr=largest * np.array([0.999999, 1.000001, 1.5, 5]), **shape)
    assert list(stocks.faults) == [Fault.NONE] + [Fault.TOO_PRODUCTIVE] * 3
    (fastest,) = largest_growth_rate(life)
    assert stocks.max_growth_rate()[0] == pytest.approx(fastest, rel=1e-4)
    grown = calibrate(life, max_growth_rate=fastest * np.array([0.999, 1.001]), **shape)
    assert list(grown.faults) == [Fault.NONE, Fault.TOO_PRODUCTIVE]


def test_under_mortality_a_stock_far_above_K_comes_back_to_it():
    stocks = calibrate(life_of(ALIKE), msyr=MSYR, msyl=MSYL)
    capacity = np.r_[1, np.full(2999, 0.5)][None]
    forcing = Forcing(catch_series(np.zeros(3000))[None], capacity=capacity)
    projection = stocks.project(1000, forcing, Record([("1+", 2999)]))
    np.testing.assert_allclose(projection.at("1+", 2999), 500, rtol=1e-6)
    np.testing.assert_allclose(projection.highest_pregnancy, stocks.pregnancy_at_K)
