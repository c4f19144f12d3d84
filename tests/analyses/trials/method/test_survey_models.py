import numpy as np
import pytest

from rorqual.analyses.trials.method.chance import Chance
from rorqual.analyses.trials.method.survey_models import ErrorsLikeThePast


@pytest.mark.parametrize("depletion", [0.1, 0.3])  # where sightings are few enough to vary
def test_errors_like_the_past_have_the_cv_of_the_real_surveys(depletion):
    size = np.full(4000, 10_000 * depletion)
    errors = ErrorsLikeThePast.of(np.array([0.2, 0.2]), size[:2], 10_000)
    chance = Chance(1, "", range(size.size), 0, 1)
    estimates = errors.observe(size, np.full(size.size, 10_000.0), chance, 0)[0]
    assert estimates.std() / estimates.mean() == pytest.approx(0.2, rel=0.05)
