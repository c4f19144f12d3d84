"""What any stock must do, whatever its biology and whichever kernel projects it."""

import numpy as np
import pytest

from rorqual.population.calibration import calibrate
from rorqual.population.components import OUTPUTS
from rorqual.population.faults import Fault
from rorqual.population.herd import Conditions, Herd, Hunt, Takings
from rorqual.population.life_history import LifeHistory, Structure
from rorqual.population.logistic import Logistic, z_for_msyl
from rorqual.population.projection import Forcing, Record, catch_series

MSYR, MSYL = np.array([0.01, 0.025, 0.04]), np.array([0.6, 0.7, 0.55])
KNIFE_EDGED = {
    "adult_survival": 0.98,
    "juvenile_survival": 0.93,
    "last_juvenile_age": 3,
    "parturition_age": 9,
}
OGIVES = KNIFE_EDGED | {"parturition_width": 1.0, "recruitment_age": 4, "recruitment_width": 0.8}


def age_structured(traits, component="1+", **structure):
    life = LifeHistory.of(Structure(60, **structure), **traits)
    return calibrate(life, msyr=MSYR, msyl=MSYL, msyr_component=component, msyl_component=component)


MAKERS = {
    "knife-edged": lambda: age_structured(KNIFE_EDGED, plus_group=False),
    "ogives": lambda: age_structured(OGIVES, "recruited"),
    "mature-density": lambda: age_structured(OGIVES, "recruited", density_dependence="mature"),
    "logistic": lambda: Logistic.of(msyr=MSYR, msyl=MSYL),
}


@pytest.fixture(params=MAKERS)
def stocks(request):
    made = MAKERS[request.param]()
    assert not made.faults.any()
    return made


def constant(catch, years):
    return Forcing(catch_series(np.full(years, float(catch)))[None])


def test_with_no_catch_the_stock_stays_at_K(stocks):
    sizes = stocks.project(5000, constant(0, 400), Record.every_year(["1+"], 400)).series("1+")
    np.testing.assert_allclose(sizes, 5000, rtol=1e-10)


def test_harvested_at_msyr_it_settles_at_msyl(stocks):
    herd = Herd.stable(stocks, 5000)
    herd.advance(Takings(MSYR, catch_is_rate=True), Conditions(2000))
    np.testing.assert_allclose(herd.size("recruited") / herd.pristine("recruited"), MSYL, rtol=1e-6)


def test_taking_the_replacement_yield_holds_the_stock_for_a_year(stocks):
    state = stocks.new_state()
    stocks.project(5000, constant(150, 20), Record([], through=20), state=state)
    herd = Herd(stocks, 5000, state)
    before, catch = herd.size("recruited"), herd.size("replacement_yield")
    assert (catch > 10).all()
    herd.advance(Takings(catch), Conditions())
    np.testing.assert_allclose(herd.size("recruited"), before, rtol=1e-12)


def test_stepping_a_herd_equals_one_projection(stocks):
    herd = Herd.stable(stocks, 5000, start=0.7)
    for year in range(30):
        herd.advance(Takings(60, Hunt(female_share=0.5)), Conditions(1, 1 + (year + 1) / 100))
    forcing = Forcing(constant(60, 31).catches, capacity=1 + np.arange(31.0)[None] / 100)
    projected = stocks.project(5000, forcing, Record([("1+", 30)]), start=0.7)
    np.testing.assert_allclose(herd.size(), projected.at("1+", 30), rtol=1e-11)


def test_a_die_off_scales_the_herd_and_leaves_its_copy_alone(stocks):
    herd = Herd.stable(stocks, 5000)
    untouched = herd.copy()
    herd.advance(Takings(), Conditions(surviving=0.5))
    np.testing.assert_allclose([herd.size(), untouched.size()], [[2500] * 3, [5000] * 3])


@pytest.mark.parametrize("seed", range(5))
def test_no_count_is_negative_or_nan_however_large_the_catch(stocks, seed):
    rng = np.random.default_rng(seed)
    taken = rng.lognormal(4, 2, (2, 150)) * (rng.random((2, 150)) < 0.5)
    catches = catch_series(taken[0], taken[1] * (seed > 1), rng.random(150) if seed > 2 else 0.5)
    counts = ["1+"] if isinstance(stocks, Logistic) else OUTPUTS[:8]
    projection = stocks.project(
        np.array([300.0, 5000, 1e5]), Forcing(catches[None]), Record.every_year(counts, 150)
    )
    assert projection.died_out[0]
    assert all((projection.series(count) >= 0).all() for count in counts)


@pytest.mark.parametrize("output", ["1+", "mature"])
@pytest.mark.parametrize("maker", ["ogives", "mature-density"])
def test_a_stable_start_has_the_depletion_asked_for(maker, output):
    stocks = MAKERS[maker]()
    herd = Herd.stable(stocks, 5000, stocks.density_at(0.4, output))
    np.testing.assert_allclose(herd.size(output) / herd.pristine(output), 0.4, rtol=1e-8)


@pytest.mark.parametrize("maker", ["knife-edged", "ogives"])
def test_a_nearly_empty_stock_grows_at_the_true_maximum_rate(maker):
    stocks = MAKERS[maker]()
    sizes = stocks.project(1e12, constant(0, 2), Record.every_year(["1+"], 2), start=1e-12).series(
        "1+"
    )
    np.testing.assert_allclose(sizes[1] / sizes[0] - 1, stocks.max_growth_rate(), rtol=1e-6)
    assert (stocks.max_growth_rate("punt-1999") > stocks.max_growth_rate()).all()


def test_the_recursion_survives_centuries_of_harvest_that_would_underflow():
    life = LifeHistory.of(Structure(20), adult_survival=0.99, parturition_age=2)
    stocks = calibrate(life, msyr=0.3, msyl=0.6)
    start, years = stocks.density_at(0.7), 4000
    catch = 700 * stocks.rate_at(start, "1+")[0]
    assert (1 - catch / 700) ** years == 0
    projected = stocks.project(
        1000, constant(catch, years), Record([("1+", years)]), start=start, start_harvest="1+"
    )
    assert projected.at("1+", years) == pytest.approx(700, rel=1e-9)


@pytest.mark.parametrize(
    ("catch", "mature_catch", "recruits_left", "unrecruited_touched"),
    [
        (0.2, 0.3, True, False),
        (0.1, 0.89, True, False),
        (0.9, 0.15, False, True),
        (2, 0, False, True),
    ],
    ids=["as wished", "beyond the mature", "beyond the recruited", "beyond every animal"],
)
def test_each_case_of_eq_7_removes_what_it_can(
    catch, mature_catch, recruits_left, unrecruited_touched
):
    life = LifeHistory.of(Structure(40), adult_survival=0.95, parturition_age=9, recruitment_age=5)
    herd = Herd.stable(calibrate(life, msyr=0.02, msyl=0.6), 1000)
    recruited, everyone = herd.size("recruited")[0], herd.size("0+")[0]
    spared = herd.copy()
    spared.advance(Takings(), Conditions())
    catches = catch_series(catch * recruited, mature_catch * recruited)
    herd.advance(Takings(planned=catches[..., None]), Conditions())
    left = max(everyone - (catch + mature_catch) * recruited, 0)
    assert herd.size() == pytest.approx(0.95 * left)
    assert (herd.size("mature")[0] > 0) == recruits_left
    young, young_if_spared = (h.size()[0] - h.size("recruited")[0] for h in (herd, spared))
    assert (young < young_if_spared * 0.999) == unrecruited_touched


@pytest.mark.parametrize("traits", [KNIFE_EDGED, OGIVES], ids=["knife-edged", "ogives"])
@pytest.mark.parametrize("formula", ["true", "punt-1999"])
@pytest.mark.parametrize("components", [("1+", "1+"), ("mature", "1+"), ("recruited", "mature")])
def test_every_parameterisation_gives_the_same_stock(traits, formula, components):
    named = dict(
        zip(("msyr_component", "msyl_component"), components, strict=True), growth_formula=formula
    )
    life = LifeHistory.of(Structure(60), **traits)
    unknown = LifeHistory.of(Structure(60), **traits | {"juvenile_survival": 0.5})
    known = calibrate(life, msyr=MSYR, msyl=MSYL, **named)
    growth, pregnancy = known.max_growth_rate(formula), known.max_pregnancy
    ways = [
        (life, {"msyr": MSYR}),
        (life, {"max_growth_rate": growth}),
        (life, {"max_pregnancy": pregnancy}),
        (unknown, {"msyr": MSYR, "max_pregnancy": pregnancy}),
        (unknown, {"max_growth_rate": growth, "max_pregnancy": pregnancy}),
    ]
    for biology, productivity in ways:
        for shape in ({"msyl": MSYL}, {"z": known.z}):
            found = calibrate(biology, **productivity, **shape, **named)
            for name in ("resilience", "z", "msyr", "msyl", "msy_over_K"):
                np.testing.assert_allclose(getattr(found, name), getattr(known, name), rtol=1e-6)
            np.testing.assert_allclose(found.life.calf_survival, 0.93, rtol=1e-7)


@pytest.mark.parametrize("harvest", ["1+", "recruited", "mature"])
def test_converted_msyr_is_the_peak_of_the_yield_curve(harvest):
    stocks = MAKERS["mature-density"]()
    rate, level = stocks.msy_on(harvest, harvest)
    below, peak, above = (
        near * stocks.equilibrium(near, harvest)[harvest]
        for near in np.outer([0.999, 1, 1.001], rate)
    )
    assert (peak > below).all()
    assert (peak > above).all()
    np.testing.assert_allclose(peak, rate * level)


def test_impossible_draws_are_marked_with_their_reason():
    life = LifeHistory.of(Structure(60), **KNIFE_EDGED)
    stocks = calibrate(
        life,
        msyr=np.array([0.02, 0.02, 0.02, -0.1]),
        msyl=np.array([0.6, 0.3, 0.6, 0.6]),
        max_pregnancy=np.array([0.4, 0.4, 0.05, 0.4]),
    )
    assert list(stocks.faults) == [
        Fault.NONE,
        Fault.NO_SHAPE,
        Fault.JUVENILE_SURVIVAL,
        Fault.OUT_OF_RANGE,
    ]
    assert calibrate(life, max_pregnancy=0.01, msyl=0.6).faults[0] == Fault.NO_GROWTH


def test_logistic_shapes_match_the_known_values():
    found = z_for_msyl(np.array([0.5, 0.6, 0.7, 0.8, 0.3, 1.0]))
    np.testing.assert_allclose(found, [1, 2.3898, 5.044, 11.216, np.nan, np.nan], rtol=1e-4)


def test_a_forcing_too_short_for_the_projection_is_refused(stocks):
    with pytest.raises(ValueError, match="covers 5 years"):
        stocks.project(5000, constant(1, 5), Record([("1+", 10)]))
