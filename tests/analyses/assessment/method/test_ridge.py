import numpy as np
import pytest

from made_up_stock import logistic
from rorqual.analyses.assessment.inputs.reading import read_stock
from rorqual.analyses.assessment.method.ridge import Ridge
from rorqual.settings.reading import read_settings


def test_steered_draws_crowd_on_the_ridge_and_are_weighted_back_to_the_prior():
    parameters = {"max_growth_rate": 0.05, "z": 2.39, "K": {"uniform": [2000, 100_000]}}
    model = read_stock(read_settings(logistic({"parameters": parameters})).scenario()).model
    unit = (np.arange(4000) + 0.5) / 4000
    steered, log_stretch = Ridge.of(model).steer(model.solve(model.values_at(unit[None])), unit)
    assert np.median(steered.K) < 10_000
    assert np.mean(np.exp(log_stretch) * steered.K) == pytest.approx(51_000, rel=1e-3)
