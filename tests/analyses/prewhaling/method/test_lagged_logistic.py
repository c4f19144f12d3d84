import numpy as np
import pytest

from rorqual.analyses.prewhaling.method.estimate import NoEstimate
from rorqual.analyses.prewhaling.method.lagged_logistic import LaggedLogistic

MODEL = LaggedLogistic(natural_mortality=0.05, max_growth_rate=0.03, z=2.39, lag=5)


def test_a_stock_that_is_not_hunted_stays_where_it_began():
    assert MODEL.hit(np.zeros(30), 4000).path == pytest.approx(4000)


@pytest.mark.parametrize("size", [2500, 8000, 1e6])
def test_the_search_recovers_the_size_that_made_the_abundance(size):
    kills = np.r_[np.full(20, 100.0), np.zeros(20)]
    abundance = MODEL.project(np.array([size], dtype=float), kills)[-1, 0]
    assert MODEL.hit(kills, abundance).initial_size == pytest.approx(size)


def test_recruits_still_to_come_do_not_revive_a_stock_that_could_not_supply_its_kill():
    assert not MODEL.project(np.array([90.0]), np.array([100.0, 0, 0]))[1:].any()


def test_an_abundance_that_every_surviving_stock_outgrows_has_no_answer():
    with pytest.raises(NoEstimate, match="no stock that survives"):
        MODEL.hit(np.r_[1000.0, np.zeros(200)], 50)


def test_a_cycling_model_with_several_answers_gives_none():
    with pytest.raises(NoEstimate, match="cycles"):
        LaggedLogistic(0.05, 0.2, 5, 15).hit(np.r_[1000.0, np.zeros(100)], 1340)
