"""Events and process error in the kernels, and the deviations that a key stands for."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from population.test_against_reference import DRAWS, YEARS, random_stocks
from rorqual.population.logistic import Logistic
from rorqual.population.noise import Noise, new_keys
from rorqual.population.projection import Forcing, Record, catch_series
from rorqual.population.stability import never_settles


def upset_forcing(rng, birth_sd=None):
    """With each draw's factor on the numbers, by year."""
    marks, survival = 1.0 * (rng.random((2, YEARS)) < 0.2), rng.uniform(0.8, 1, (2, DRAWS))
    noise = Noise.drawn(new_keys(rng, DRAWS), YEARS, rng.uniform(0, 0.1, DRAWS), birth_sd)
    forcing = Forcing(
        catch_series(rng.uniform(0, 4, YEARS))[None],
        capacity=np.linspace(1, 0.7, YEARS)[None],
        event_years=marks,
        event_survival=survival,
        noise=noise,
    )
    return forcing, np.exp(marks.T @ np.log(survival) + noise.deviations)


@pytest.mark.parametrize(
    ("simple", "acts_on", "birth_sd"),
    [
        (True, "births", None),
        (True, "births", 1.2),
        (False, "births", 0.5),
        (False, "mortality", 0.5),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_ages_match_the_reference(seed, simple, acts_on, birth_sd):
    rng = np.random.default_rng(seed)
    stocks, reference = random_stocks(rng, simple, acts_on)
    forcing, factors = upset_forcing(rng, birth_sd)
    outputs, chosen = ["1+", "calves", "mature_females"], np.flatnonzero(stocks.faults == 0)[::-4]
    found = stocks.project(1000, forcing, Record.every_year(outputs, YEARS), draws=chosen)
    for place, draw in enumerate(chosen[:2]):
        births = birth_sd and np.exp(forcing.noise.birth_deviations[:, draw] - birth_sd**2 / 2)
        expected = replace(reference(draw), A=stocks.resilience[draw], z=stocks.z[draw]).project(
            1000,
            forcing.catches[0],
            forcing.capacity[0],
            factors=factors[:, draw],
            birth_factors=births,
        )
        for output in outputs:
            assert found.series(output)[:, place] == pytest.approx(
                expected[output], rel=1e-7, abs=1e-6
            )
        shares = expected["1+"] / (1000 * forcing.capacity[0])
        assert found.lowest_depletion[place] == pytest.approx(shares.min())


def test_the_logistic_step_matches_its_equation():
    rng = np.random.default_rng(1)
    r, z = rng.uniform(0, 0.1, DRAWS), rng.uniform(1, 3, DRAWS)
    forcing, factors = upset_forcing(rng)
    found = Logistic(r, z).project(1000, forcing, Record.every_year(["1+"], YEARS))
    N = np.full(DRAWS, 1000.0)
    for year, K in enumerate(1000 * forcing.capacity[0]):
        assert found.at("1+", year) == pytest.approx(N)
        N = (N + r * N * (1 - (N / K) ** z) - forcing.catches[0, year].sum()) * factors[year]


def test_deviations_are_independent_normals_even_from_neighbouring_keys():
    noise = Noise.drawn(np.arange(4000.0), 25, 0.2, 2.0)
    d, b = noise.deviations / 0.2, noise.birth_deviations / 2
    assert stats.kstest(np.append(d, b), "norm").pvalue > 0.001
    assert stats.kstest(d.sum(axis=0) / 5, "norm").pvalue > 0.001
    for one, other in ((d[1:], d[:-1]), (d[:, 1:], d[:, :-1]), (d, b), (d[1:] ** 2, d[:-1] ** 2)):
        assert abs(np.corrcoef(one.ravel(), other.ravel())[0, 1]) < 4 / one.size**0.5


def test_a_key_gives_the_same_deviations_for_any_years_and_company():
    keys = new_keys(np.random.default_rng(1), 21)
    whole, part = Noise.drawn(keys, 30, 0.1, None), Noise.drawn(keys[5:8], 7, 0.1, None)
    assert np.array_equal(part.deviations, whole.deviations[:7, 5:8])


def test_a_stock_is_restless_only_if_its_swings_last():
    logistic = Logistic(np.array([0.0, 0.1, 0.17, 0.25]), np.full(4, 11.0))
    assert never_settles(logistic).tolist() == [False, False, False, True]
    stocks, _ = random_stocks(np.random.default_rng(0), simple=True)
    stocks = stocks.take(np.flatnonzero(stocks.faults == 0))
    assert not never_settles(stocks).any()
    unfloored = replace(stocks.life.structure, births_floor=False)  # a floor damps every swing
    steep = replace(stocks, z=stocks.z * 200, life=replace(stocks.life, structure=unfloored))
    no_catch, record = Forcing(np.zeros((0, 3000, 2, 2))), Record.every_year(["1+"], 3000)
    swings = np.ptp(steep.project(1, no_catch, record, start=0.5).series("1+")[-200:], axis=0)
    assert (swings > 0.02).any()
    assert never_settles(steep)[swings > 0.02].all()
    assert not never_settles(steep)[swings < 1e-6].any()
