"""`msyr` takes the catches of the ADAPT analysis that gave its recruitments."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import rorqual
from analyses.catch_at_age.minke import adapt_settings, msyr_settings, point_estimates
from rorqual.analyses.catch_at_age.method.msyr.catches import share_from_mature


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_the_share_taken_from_the_mature_is_recovered_from_the_ages(share):
    ages = np.arange(30)
    numbers = 1000 * np.exp(-0.1 * ages)
    mature, one_plus = numbers * expit((ages - 8) / 1.5) * (ages >= 3), numbers * (ages >= 1)
    catch = 200 * (share * mature / mature.sum() + (1 - share) * one_plus / one_plus.sum())
    table = pd.DataFrame({"year": 2000, "age": ages, "number": numbers, "catch": catch})
    assert share_from_mature(table, 1, 8, 1.5, 3) == {2000: pytest.approx(share, abs=1e-12)}


def from_vpa(**changes):
    settings = msyr_settings(recruitment={"vpa": adapt_settings()}, **changes)
    del settings["parameters"]["natural_mortality"]
    return settings


def test_without_catches_of_its_own_it_takes_those_of_the_vpa():
    settings = from_vpa(capacity={"years": [1930, 1960, 1980]})
    given = rorqual.msyr(settings, starts=10)
    del settings["catches"]
    taken = rorqual.msyr(settings, starts=10)
    caught = [result.tables["trajectory"]["catch"] for result in (given, taken)]
    np.testing.assert_allclose(*caught, atol=2)
    for name in ("n_1plus_1983", "n_1plus_1995"):
        assert point_estimates(taken)[name] == pytest.approx(point_estimates(given)[name], rel=0.03)
