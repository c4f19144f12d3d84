"""A small sample of the two studies here, with room for its sampling error."""

import pytest

from stress.false_alarms import false_alarms
from stress.stress import DEPARTURES, answered, confidently_wrong, stress


@pytest.mark.long
def test_few_sound_stocks_are_said_not_to_fit():
    assert false_alarms(200)["warned"].mean() < 0.1 + 2 * (0.1 * 0.9 / 200) ** 0.5


@pytest.mark.long
def test_stocks_that_the_plain_model_misses_are_seldom_confidently_wrong():
    runs = stress(8, DEPARTURES)
    wrong = runs.groupby(["kind", "stock"])[["kind", "wrong", "warned"]].apply(confidently_wrong)
    assert wrong.mean() < 0.05 + 2 * wrong.sem() < 0.15
    assert answered(runs) > 0.85 - 2 * (0.85 * 0.15 / wrong.size) ** 0.5
