from functools import partial

import numpy as np
import pytest

from rorqual.analyses.prewhaling.method.catch_effort import allen, delury, leslie
from rorqual.analyses.prewhaling.method.estimate import NoEstimate

EFFORT = np.array([10, 30, 50, 40, 60, 45, 35, 55, 25, 40.0])
closed_allen = partial(allen, recruitment=0)
every_estimator = pytest.mark.parametrize("estimator", [leslie, delury, closed_allen])


def hunt(recruitment=0.0, effort=EFFORT, catch=lambda rate, size: rate * size):
    size, kills = 10_000.0, []
    for spent in effort:
        kills.append(catch(0.002 * spent, size))
        size = (1 + recruitment) * (size - kills[-1])
    return np.array(kills, dtype=float)


@pytest.mark.parametrize(
    ("recruitment", "expected"), [(0, [10_000, 9534.7, 10_000]), (0.04, [17981.4, 17345.9, 10_000])]
)
def test_noise_free_hunts_give_the_worked_values(recruitment, expected):
    kills = hunt(recruitment)
    found = [leslie(kills, EFFORT), delury(kills, EFFORT), allen(kills, EFFORT, recruitment)]
    assert [each.initial_size for each in found] == pytest.approx(expected, abs=0.05)
    assert not any(each.cautions for each in found)


def test_mid_season_is_exact_when_the_rate_follows_the_mid_season_stock():
    def catch(rate, size):
        return rate * size / (1 + rate / 2)

    closed, growing = hunt(catch=catch), hunt(0.04, catch=catch)
    assert leslie(closed, EFFORT, mid_season=True).initial_size == pytest.approx(10_000)
    assert allen(growing, EFFORT, 0.04, mid_season=True).initial_size == pytest.approx(10_000)
    assert delury(closed, EFFORT, mid_season=True).initial_size == pytest.approx(10_000, rel=0.002)


def test_kills_without_effort_are_removed_but_not_fitted():
    kills, effort = hunt(), EFFORT.copy()
    effort[3] = 0
    assert leslie(kills, effort).initial_size == pytest.approx(10_000)
    assert allen(kills, effort, 0).initial_size == pytest.approx(10_000)
    assert "misses the whales" in delury(kills, effort).cautions[0]


@every_estimator
def test_kills_before_the_first_effort_add_to_the_size(estimator):
    earlier = estimator(np.r_[700, hunt()], np.r_[0, EFFORT])
    assert earlier.initial_size == pytest.approx(estimator(hunt(), EFFORT).initial_size + 700)


@every_estimator
@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_of_effort_does_not_matter(estimator, unit):
    expected = estimator(hunt(), EFFORT).initial_size
    assert estimator(hunt(), EFFORT * unit).initial_size == pytest.approx(expected)


@every_estimator
@pytest.mark.parametrize(
    ("kills", "effort", "reason"),
    [
        (EFFORT * np.arange(1, 11), EFFORT, "does not fall"),
        (EFFORT * 3, EFFORT, "does not fall"),
        (EFFORT, EFFORT, "does not fall"),
        (np.array([9.0, 5]), np.ones(2), "needs 3 seasons"),
        (np.zeros(10), EFFORT, "too few whales|caught none"),
    ],
)
def test_data_without_an_answer_give_the_reason(estimator, kills, effort, reason):
    with pytest.raises(NoEstimate, match=reason):
        estimator(kills, effort)


def test_a_size_below_the_kill_is_cautioned():
    estimate = leslie(np.array([100.0, 50, 25, 12, 400]), np.array([1, 1, 1, 1, 0.0]))
    assert estimate.initial_size < 587
    assert "too small" in estimate.cautions[0]


@every_estimator
def test_a_steady_catch_rate_is_seldom_taken_for_a_clear_fall(estimator):
    rng, clear, replicates = np.random.default_rng(1), 0, 1000
    for _ in range(replicates):
        try:
            clear += estimator(rng.poisson(20 * EFFORT) * 1.0, EFFORT).interval[1] is not None
        except NoEstimate:
            continue
    assert clear / replicates <= 0.05


@pytest.mark.parametrize(
    ("estimator", "recruitment"),
    [(leslie, 0), (partial(delury, mid_season=True), 0), (partial(allen, recruitment=0.04), 0.04)],
)
def test_intervals_cover_the_true_size_about_as_often_as_stated(estimator, recruitment):
    rng, covered, replicates = np.random.default_rng(1), 0, 1000
    for _ in range(replicates):
        kills = hunt(recruitment, catch=lambda rate, size: rng.binomial(round(size), rate))
        low, high = estimator(kills, EFFORT).interval
        covered += (low or 0) <= 10_000 <= (high or np.inf)
    # Three standard errors of the simulation either side of 95%.
    assert covered / replicates == pytest.approx(0.95, abs=0.021)
