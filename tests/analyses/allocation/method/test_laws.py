"""What must hold of every law, whatever the species."""

from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog

from rorqual.analyses.allocation.method.diminishing_returns import Returns, best_split
from rorqual.analyses.allocation.method.laws import LAWS, share_need
from rorqual.analyses.catch_limits.method.rounding import whole_whales

quick = settings(max_examples=60, deadline=None, derandomize=True)
SLACK = 1e-7


class Case(NamedTuple):
    need: float
    meat: np.ndarray
    cap: np.ndarray
    surplus: np.ndarray
    ranking: list[int]

    def catch(self, law):
        return share_need(
            law, *self[:3], replacement_yield=self.surplus, ranking=self.ranking
        ).catch


def amounts(low, high):
    """Round values make ties and exact fits common."""
    return st.one_of(st.floats(max(low, 0.01), high), st.integers(int(np.ceil(low)), 6).map(float))


@st.composite
def cases(draw):
    count = draw(st.integers(1, 6))
    meat, cap, surplus = (
        np.array(draw(st.lists(amounts(low, high), min_size=count, max_size=count)))
        for low, high in ((0.1, 50), (0, 300), (-3, 300))
    )
    need = draw(st.sampled_from([0.5, 1.0]) | st.floats(0, 1.3)) * (cap @ meat or 1.0)
    return Case(need, meat, cap, surplus, draw(st.permutations(range(count))))


@quick
@given(cases())
def test_each_law_lands_the_need_or_all_it_can_within_the_caps(case):
    ceilings = {
        "even_recovery": np.minimum(case.cap, case.surplus.clip(0)),
        "even_recovery_unbounded": np.where(case.surplus > 0, case.cap, 0),
    }
    for law in LAWS:
        catch, ceiling = case.catch(law), ceilings.get(law, case.cap)
        assert ((catch >= 0) & (catch <= ceiling)).all()
        assert catch @ case.meat == pytest.approx(min(case.need, ceiling @ case.meat), abs=SLACK)
        assert not case._replace(need=0.0).catch(law).any()


@quick
@given(cases())
def test_catches_rise_with_need_and_never_jump(case):
    needs = np.linspace(0, 1.2 * (case.cap @ case.meat) + 1, 200)
    for law in LAWS:
        gains = np.diff(case._replace(need=needs).catch(law), axis=0) * case.meat
        assert gains.min() >= -SLACK
        assert gains.max() <= needs[1] + SLACK


@quick
@given(cases(), amounts(0, 100))
def test_a_higher_cap_favours_that_species_alone(case, rise):
    raised = case._replace(cap=np.r_[case.cap[0] + rise, case.cap[1:]])
    for law in LAWS:
        change = raised.catch(law) - case.catch(law)
        assert change[0] >= -SLACK
        assert change @ case.meat >= -SLACK
        assert (change[1:] <= SLACK).all()


@quick
@given(cases(), st.randoms())
def test_the_order_of_species_and_a_protected_one_change_nothing(case, random):
    count = case.cap.size
    order = random.sample(range(count), count)
    shuffled = Case(
        case.need, *(values[order] for values in case[1:4]), [order.index(i) for i in case.ranking]
    )
    joined = Case(
        case.need,
        np.r_[case.meat, 7],
        np.r_[case.cap, 0],
        np.r_[case.surplus, 9],
        [count, *case.ranking],
    )
    for law in LAWS:
        assert_allclose(shuffled.catch(law), case.catch(law)[order], atol=SLACK)
        assert_allclose(joined.catch(law), np.r_[case.catch(law), 0], atol=SLACK)


@quick
@given(cases(), st.floats(0.01, 100))
def test_units_of_meat_and_of_whales_do_not_matter(case, factor):
    heavier = case._replace(need=case.need * factor, meat=case.meat * factor)
    larger = case._replace(
        need=case.need * factor, cap=case.cap * factor, surplus=case.surplus * factor
    )
    for law in LAWS:
        assert_allclose(heavier.catch(law), case.catch(law), atol=SLACK)
        assert_allclose(larger.catch(law) / factor, case.catch(law), atol=SLACK)


@quick
@given(cases())
def test_ranking_takes_a_species_only_once_those_before_it_are_capped(case):
    catch, cap = case.catch("ranking")[case.ranking], case.cap[case.ranking]
    for position in np.flatnonzero(catch > SLACK):
        assert_allclose(catch[:position], cap[:position])


@quick
@given(cases())
def test_even_laws_hold_uncapped_species_at_one_level(case):
    shares = (np.ones(case.cap.size), case.cap, case.surplus, case.surplus)
    for law, share in zip(LAWS[1:], shares, strict=True):
        catch, level = share_need(law, *case[:3], replacement_yield=case.surplus)
        if not np.isnan(level):
            assert_allclose(catch, np.minimum(case.cap, level * share.clip(0)), atol=SLACK)
            assert law != "even_recovery" or level <= 1 + SLACK


@quick
@given(cases())
def test_laws_coincide_in_their_special_cases(case):
    as_caps, equal = case._replace(surplus=case.cap), case._replace(surplus=case.cap * 0 + 3)
    assert_allclose(as_caps.catch("even_recovery"), case.catch("even_exploitation"), atol=SLACK)
    assert_allclose(equal.catch("even_recovery_unbounded"), case.catch("even_catch"), atol=SLACK)
    alone = Case(case.need, *(values[:1] for values in case[1:4]), [0])
    for law in LAWS[:3]:
        assert_allclose(alone.catch(law), min(case.cap[0], case.need / case.meat[0]), atol=SLACK)


@st.composite
def cases_with_knees(draw):
    case = draw(cases())
    knees, slopes = (
        np.array([draw(st.sampled_from(usual) | st.floats(0.01, 0.99)) for _ in case.cap])
        for usual in ([0.0, 1.0], [0.25, 0.5, 1.0])
    )
    need = case.need * draw(st.sampled_from([1, 3]))
    return case._replace(need=need), Returns(case.cap, knees * case.cap, slopes)


@quick
@given(cases_with_knees(), st.sampled_from(LAWS))
def test_the_search_lands_what_a_linear_programme_does_and_stays_nearest_the_law(problem, law):
    case, returns = problem
    preferred, count = case.catch(law) * case.meat, case.cap.size

    def landed(asked):
        return returns.granted(asked / case.meat) @ case.meat

    asked = best_split(case.need, case.meat, returns, preferred)
    assert asked.min() >= 0
    assert asked.sum() == pytest.approx(case.need, abs=1e-6)
    assert landed(asked) >= landed(preferred) - SLACK
    lengths = np.r_[returns.knee, (case.cap - returns.knee) / returns.slope] * np.tile(case.meat, 2)
    best = linprog(
        -np.r_[np.ones(count), returns.slope],
        A_ub=np.ones((1, 2 * count)),
        b_ub=[case.need],
        bounds=[(0, length) for length in lengths],
    )
    assert landed(asked) == pytest.approx(-best.fun, abs=1e-6)
    for giver, taker in np.argwhere(np.eye(count) == 0):
        moved = asked + 1e-3 * (np.eye(count)[taker] - np.eye(count)[giver])
        if moved.min() >= 0 and landed(moved) >= landed(asked) - 1e-10:
            assert (asked - preferred)[taker] >= (asked - preferred)[giver] - 1e-3


@quick
@given(cases(), st.sampled_from(LAWS))
def test_without_knees_the_search_keeps_a_law_that_meets_the_need(case, law):
    preferred = case.catch(law) * case.meat
    returns = Returns(case.cap, case.cap, np.full(case.cap.size, 0.5))
    asked = best_split(preferred.sum(), case.meat, returns, preferred)
    assert_allclose(asked, preferred, atol=SLACK)


@pytest.mark.parametrize("law", LAWS)
def test_many_cases_at_once_equal_each_alone(law):
    random = np.random.default_rng(1)
    need, meat = random.uniform(0, 400, 40), np.array([2.0, 10, 8])
    cap, surplus = random.uniform(0, 30, (40, 3)), random.uniform(-5, 30, (40, 3))
    catch = Case(need, meat, cap, surplus, [2, 0, 1]).catch(law)
    slope = np.array([0.5, 0.25, 0.5])
    asked = best_split(need, meat, Returns(cap, cap / 2, slope), catch * meat)
    for i in range(40):
        assert_allclose(Case(need[i], meat, cap[i], surplus[i], [2, 0, 1]).catch(law), catch[i])
        returns = Returns(cap[i], cap[i] / 2, slope)
        assert_allclose(best_split(need[i], meat, returns, catch[i] * meat), asked[i])


def test_whole_whales_round_down_but_forgive_rounding_error():
    assert_array_equal(whole_whales(np.array([2.999, 0.1 * 30 - 1e-13, 0.0])), [2, 3, 0])


def test_a_law_without_its_inputs_is_refused():
    with pytest.raises(ValueError, match="replacement yields"):
        share_need("even_recovery", 1, [1], [1])
    with pytest.raises(ValueError, match="not one of"):
        share_need("even", 1, [1], [1])
