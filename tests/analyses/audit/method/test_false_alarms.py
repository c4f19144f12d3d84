"""Each test keeps to its false-alarm rate under its own null, and finds a planted effect."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from published.audit_simulations import CHECKS, RATE, share_flagged
from rorqual.analyses.audit.method.significance import flag


@pytest.mark.long
@pytest.mark.parametrize("check", CHECKS)
def test_false_alarms_stay_within_the_stated_rate(check):
    replicates = 400
    most = stats.binom.ppf(0.99, replicates, RATE) / replicates
    assert share_flagged(check, planted=False, replicates=replicates) <= most


@pytest.mark.parametrize("check", CHECKS)
def test_a_planted_effect_is_found(check):
    assert share_flagged(check, planted=True, replicates=20) >= 0.8


@pytest.mark.parametrize("test", ["heap_p", "cliff_p"])
def test_the_exact_size_of_the_length_tests_is_within_the_rate(test):
    from rorqual.analyses.audit.method.lengths import EdgeCounts

    chance = 1 / 4 if test == "heap_p" else 1 / 2
    for total in (5, 20, 77, 200):
        first = np.arange(total + 1)
        p = np.array([getattr(EdgeCounts(total - n, n, total - n), test) for n in first])
        assert 0 < stats.binom.pmf(first, total, chance)[p <= RATE].sum() <= RATE


def test_adjusted_p_is_holms_over_the_eligible_tests():
    p = pd.Series([0.04, np.nan, 0.001, 0.02, 0.0001, 0.5])
    verdicts = flag(pd.DataFrame({"p": p}), RATE, eligible=p > 0.0005)
    expected = multipletests(p[[0, 2, 3, 5]], method="holm")[1]
    assert verdicts["adjusted_p"].dropna().to_numpy() == pytest.approx(expected)
    assert verdicts["flagged"].tolist() == [False, False, True, False, False, False]
