import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rorqual.analyses.prewhaling.method.catch_history import back_calculate, peak_decade, rice
from rorqual.analyses.prewhaling.method.estimate import NoEstimate

histories = st.lists(st.floats(0, 3000), min_size=1, max_size=60).map(np.array)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(histories, st.floats(-0.05, 0.1), st.floats(0, 5000))
def test_back_calculation_runs_forward_to_the_residual(kills, recruitment, residual):
    estimate = back_calculate(kills, recruitment, residual)
    size = estimate.initial_size
    for kill in kills:
        size = (1 + recruitment) * (size - kill)
    assert size == pytest.approx(residual, abs=1e-6)
    assert (estimate.path[:-1] >= kills).all()


def test_without_recruitment_the_size_is_the_kill_plus_the_residual():
    assert back_calculate(np.array([5.0, 7, 0]), 0, 100).initial_size == 112


def test_a_runaway_back_calculation_gives_a_reason_and_not_infinity():
    with pytest.raises(NoEstimate, match="more than 1,000,000,000"):
        back_calculate(np.ones(400), -0.99, 100)


def test_the_peak_decade_may_be_the_last_and_ties_go_to_the_earliest():
    assert peak_decade(np.arange(15.0)) == (5, 95)
    assert peak_decade(np.ones(15)) == (0, 10)
    with pytest.raises(NoEstimate, match="there are 9"):
        peak_decade(np.ones(9))


@pytest.mark.parametrize(("kill", "rate", "reason"), [(9, 0, "above zero"), (0, 0.05, "no whales")])
def test_rice_needs_a_kill_and_recruitment(kill, rate, reason):
    with pytest.raises(NoEstimate, match=reason):
        rice(kill, rate)
