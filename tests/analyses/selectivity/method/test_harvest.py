from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rorqual.analyses.selectivity.method.harvest import settle, stop_growth
from rorqual.analyses.selectivity.method.life_cycle import (
    COW,
    FEMALE,
    MALE,
    VitalRates,
    build_life_cycle,
)
from rorqual.analyses.selectivity.method.patterns import PATTERNS, Pattern
from rorqual.errors import InputError

HUMPBACK = VitalRates([0.898, 0.917, 0.96], 5, 34, 0.043, [0.2046, 0.4092], 0.065)
CYCLE = build_life_cycle(HUMPBACK)


def dominant(matrix):
    values, vectors = np.linalg.eig(matrix)
    vector = vectors[:, values.real.argmax()].real
    return values.real.max(), vector / vector.sum()


def matrix(cycle):
    """The paper's A."""
    return cycle.ageing + np.outer(cycle.newborn, cycle.ageing[COW::3].sum(axis=0))


def harvested_matrix(cycle, pattern, alpha):
    """T·S·A, as the paper writes it."""
    ages = cycle.rates.last_age + 1
    survive = 1 - alpha * np.tile([pattern.males, pattern.females, pattern.cows], (ages, 1))
    alone = 0 if pattern.linked else alpha * pattern.calves
    survive[0] = (1 - alpha * pattern.cows) * (1 - alone)
    move = np.eye(3)
    move[FEMALE, COW], move[COW, COW] = alone, 1 - alone
    return np.kron(np.eye(ages), move) @ np.diag(survive.ravel()) @ matrix(cycle)


def test_the_humpback_reference_values():
    assert CYCLE.calving_factor == pytest.approx(1.5644, abs=5e-5)
    assert np.count_nonzero(CYCLE.stable_numbers()) == 100
    outcomes = {number: stop_growth(CYCLE, pattern) for number, pattern in PATTERNS.items()}
    rates = [outcomes[number].harvest_rate for number in (1, 5, 7)]
    assert rates == pytest.approx([0.0863, 0.7056, 0.1951], abs=5e-5)
    lasting = [outcomes[number].lasting.harvest_fraction for number in (7, 11, 1, 5)]
    assert lasting == pytest.approx([0.0173, 0.0194, 0.0661, 0.1227], abs=5e-5)


def test_birth_rate_and_growth_rate_each_follow_from_the_other():
    flat = build_life_cycle(replace(HUMPBACK, birth_rate=None))
    assert flat.birth_rate[5:] == pytest.approx(0.3881, abs=5e-5)
    derived = build_life_cycle(replace(HUMPBACK, growth_rate=None))
    assert derived.growth_rate == pytest.approx(0.065, abs=2e-5)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.floats(0.95, 0.99),
    st.integers(1, 6),
    st.integers(0, 200).map(lambda n: n / 1000),  # eig itself fails on entries such as 1e-54
    st.floats(0.005, 0.03),
    st.floats(0.45, 0.55),
    st.sampled_from(list(PATTERNS.values())),
)
def test_any_life_history_agrees_with_the_eigenvectors(
    survival, age, again, growth, share, pattern
):
    cycle = build_life_cycle(VitalRates([0.9, survival], age, 30, again, None, growth, share))
    value, stable = dominant(matrix(cycle))
    assert value == pytest.approx(1 + growth)
    assert cycle.stable_numbers().ravel() == pytest.approx(stable, abs=1e-9)
    outcome = stop_growth(cycle, pattern)
    value, after = dominant(harvested_matrix(cycle, pattern, outcome.harvest_rate))
    before = matrix(cycle) @ after
    assert value == pytest.approx(1)
    assert outcome.lasting_numbers.ravel() == pytest.approx(before / before.sum(), abs=1e-9)
    assert outcome.lasting.killed_fraction == pytest.approx(1 - 1 / before.sum())


def test_an_unselective_harvest_has_no_impact_in_any_year():
    outcome = stop_growth(CYCLE, PATTERNS[2])
    for take in (outcome.first_year, outcome.lasting):
        assert (take.harvest_fraction, take.impact) == pytest.approx((1 - 1 / 1.065, 0), abs=1e-10)


@pytest.mark.parametrize("transfer", [True, False])
@pytest.mark.parametrize("number", PATTERNS)
def test_year_by_year_the_hunt_runs_from_the_first_year_s_share_to_the_lasting_one(
    number, transfer
):
    outcome = stop_growth(CYCLE, PATTERNS[number], transfer=transfer)
    sizes, shares = settle(CYCLE, outcome, 400)
    assert (sizes[0], shares[0]) == pytest.approx((1, outcome.first_year.harvest_fraction))
    assert (sizes[-1], shares[-1]) == pytest.approx((sizes[-2], outcome.lasting.harvest_fraction))


def test_only_the_ratios_of_vulnerabilities_matter():
    halved = stop_growth(CYCLE, Pattern("", males=0.5, females=0.25, calves=0.1))
    whole = stop_growth(CYCLE, Pattern("", males=1, females=0.5, calves=0.2))
    assert (halved.harvest_rate, halved.lasting) == (whole.harvest_rate, whole.lasting)


def test_calves_are_orphaned_only_by_the_ages_hunted():
    outcome = stop_growth(CYCLE, Pattern("", cows=1, first_age=8, last_age=20))
    hunted = outcome.harvest_rate * CYCLE.stable_numbers()[8:21, COW].sum()
    assert outcome.first_year.harvest_fraction == pytest.approx(hunted)
    assert outcome.first_year.killed_fraction == pytest.approx(2 * hunted)
    numbers = outcome.lasting_numbers
    survivors = numbers[0].sum() - outcome.harvest_rate * numbers[8:21, COW].sum()
    assert numbers[1, MALE] == pytest.approx(0.898 * survivors / 2)


@pytest.mark.parametrize(
    ("pattern", "reason"),
    [
        (Pattern("", males=1), "takes no females"),
        (Pattern("", males=1, females=0.01), "still leaves"),
        (Pattern("", females=1, cows=1, first_age=30), "still leaves"),
    ],
)
def test_a_pattern_that_cannot_stop_growth_says_so(pattern, reason):
    with pytest.raises(InputError, match=f"cannot stop growth.*{reason}"):
        stop_growth(CYCLE, pattern)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"one_year_interval": 0.97}, "above the survival of cows"),
        ({"birth_rate": [0.9, 0]}, "no female calves after"),
        ({"growth_rate": 0.12}, "probability above 1"),
        ({"growth_rate": 0.3, "birth_rate": None}, "every female calves every year"),
        ({"growth_rate": None, "birth_rate": [0.05]}, "does not grow"),
        ({"one_year_interval": 0.95, "birth_rate": [0.9], "growth_rate": 0.01}, "grows by more"),
    ],
)
def test_impossible_life_histories_are_refused(changes, reason):
    with pytest.raises(InputError, match=reason):
        build_life_cycle(replace(HUMPBACK, **changes))
