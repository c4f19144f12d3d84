"""The compiled kernels agree with the plain NumPy model on random settings."""

from dataclasses import replace

import numpy as np
import pytest

from rorqual.population import age_structured
from rorqual.population.calibration import calibrate
from rorqual.population.components import OUTPUTS
from rorqual.population.life_history import LifeHistory, Structure
from rorqual.population.projection import Forcing, Record
from rorqual.population.reference import ReferenceStock, ogive

COMPONENTS = ["1+", "recruited", "mature"]
DRAWS, YEARS = 19, 45  # more than one block of lanes, the second only partly filled


def random_stocks(rng, simple, acts_on="births"):
    """Compiled stocks, and a function that builds the reference for any one of them."""
    oldest = int(rng.integers(25, 90))
    by_age = None
    if not simple and rng.random() < 0.5:
        last_change = rng.choice([12, oldest])
        knots = [
            np.interp(range(oldest + 1), [3, last_change], rng.uniform(0.96, 1, 2)) for _ in "fm"
        ]
        by_age = np.array(knots)
    structure = Structure(
        oldest,
        plus_group=bool(rng.integers(2)),
        density_dependence=str(rng.choice(COMPONENTS)),
        min_parturition_age=int(rng.integers(1, 4)),
        min_recruitment_age=1 if simple else int(rng.integers(1, 3)),
        survival_by_age=by_age,
        births_floor=bool(rng.random() < 0.3) and acts_on == "births",
        density_acts_on=acts_on,
    )

    def uniform(low, high):
        return rng.uniform(low, high, DRAWS)

    traits = {
        "adult_survival": uniform(0.92, 0.995),
        "juvenile_survival": uniform(0.8, 0.92),
        "last_juvenile_age": rng.integers(-1, 5 if simple else 9, DRAWS) * 1.0,
        "parturition_age": uniform(5, 14),
    }
    if not simple:
        traits |= {
            "parturition_width": uniform(0, 1.5) * rng.integers(2, size=DRAWS),
            "recruitment_age": uniform(1, 8),
            "recruitment_width": uniform(0, 1.2) * rng.integers(2),
            "male_recruitment_age": uniform(1, 8),
            "male_recruitment_width": uniform(0, 1.2),
            "male_adult_survival": uniform(0.92, 0.995),
        }
    msyr, msyl = uniform(0.005, 0.04), uniform(0.55, 0.7)
    if acts_on == "mortality":
        msyr /= 2
    harvest, level = map(str, rng.choice(COMPONENTS, 2))
    life = LifeHistory.of(structure, **traits)
    stocks = calibrate(life, msyr=msyr, msyl=msyl, msyr_component=harvest, msyl_component=level)

    def reference(draw):
        one = {name: values[draw] for name, values in traits.items()}
        adult = np.array(
            [[one["adult_survival"]], [one.get("male_adult_survival", one["adult_survival"])]]
        )
        young = np.arange(oldest + 1) <= one["last_juvenile_age"]
        recruited = [
            ogive(
                one.get(sex + "recruitment_age", 1),
                one.get(sex + "recruitment_width", 0),
                structure.min_recruitment_age,
                oldest,
            )
            for sex in ("", "male_")
        ]
        return ReferenceStock(
            np.where(young, one["juvenile_survival"], adult * (1 if by_age is None else by_age)),
            np.array(recruited),
            ogive(
                one["parturition_age"],
                one.get("parturition_width", 0),
                structure.min_parturition_age,
                oldest,
            ),
            structure.plus_group,
            structure.density_dependence,
            structure.births_floor,
            acts_on,
        ).calibrated(msyr[draw], msyl[draw], harvest, level)

    return stocks, reference


@pytest.mark.parametrize(
    ("simple", "acts_on"),
    [(True, "births"), (False, "births"), (True, "mortality"), (False, "mortality")],
    ids=["recursion", "general", "recursion on mortality", "general on mortality"],
)
@pytest.mark.parametrize("seed", range(20))
def test_every_output_matches_the_reference(seed, simple, acts_on, monkeypatch):
    rng = np.random.default_rng([seed, simple])
    stocks, reference = random_stocks(rng, simple, acts_on)
    if simple:
        monkeypatch.delattr(age_structured, "project_in_full")
        catches = np.zeros((2, YEARS, 2, 2))
        catches[:, :, 0] = rng.uniform(0, 6, (2, YEARS, 1))
    else:  # now and then a catch far above its component
        catches = rng.uniform(0, 3, (2, YEARS, 2, 2)) * rng.choice(
            [1, 70], (2, YEARS, 2, 2), p=[0.99, 0.01]
        )
    weights = rng.uniform(0.5, 1.2, (2, DRAWS))
    capacity = np.array([np.ones(YEARS), np.linspace(0, 1, YEARS)])
    capacity_weights = np.array([np.ones(DRAWS), rng.uniform(-0.5, 1, DRAWS)])
    start = rng.uniform(0.6, 1, DRAWS) if seed % 2 else np.ones(DRAWS)
    harvest, age = ["0+", "1+"][seed % 4 // 2], int(rng.integers(0, 20))
    outputs = OUTPUTS[:-1] if simple else OUTPUTS
    projection = stocks.project(
        1000,
        Forcing(catches, weights, capacity, capacity_weights),
        Record.every_year(outputs, YEARS, age),
        start=start,
        start_harvest=harvest,
    )
    usable = np.flatnonzero((stocks.faults == 0) & ~(simple & projection.died_out))
    assert usable.size > 5
    for draw in usable[[0, usable.size // 2, -1]]:
        plain = reference(draw)
        assert (stocks.resilience[draw], stocks.z[draw]) == pytest.approx(
            (plain.A, plain.z), rel=1e-6
        )
        plain = replace(plain, A=stocks.resilience[draw], z=stocks.z[draw])
        assert stocks.max_growth_rate()[draw] == pytest.approx(plain.max_growth_rate(), rel=1e-8)
        taken = np.tensordot(weights[:, draw], catches, 1)
        expected = plain.project(
            1000, taken, capacity_weights[:, draw] @ capacity, start[draw], harvest
        )
        expected["at_age"] = expected["at_age"][:, age]
        for output in outputs:
            found = projection.series(output)[:, draw]
            np.testing.assert_allclose(
                found, expected[output], rtol=1e-7, atol=1e-6, err_msg=output
            )
        assert projection.lowest[draw] == pytest.approx(expected["1+"].min(), abs=1e-5)
        assert projection.highest_pregnancy[draw] == pytest.approx(expected["pregnancy"].max())
