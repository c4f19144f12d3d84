import numpy as np
import pytest
from scipy.stats import pearsonr

from rorqual.analyses.surveys.method.significance import choose_stepwise, correlate

A, B, C = ("a",), ("b",), ("c",)


def test_correlation_agrees_with_scipy():
    x, y = np.random.default_rng(1).normal(size=(2, 9))
    ours = correlate(x, y)
    assert (ours.r, ours.p) == pytest.approx(tuple(pearsonr(x, y)))
    assert correlate(x, 2 * x).p == pytest.approx(0)


def test_no_correlation_without_three_pairs_that_vary():
    assert correlate(np.array([1.0, 2]), np.array([2.0, 1])) is None
    assert correlate(np.arange(4.0), np.diff(np.arange(5) * 0.1)) is None


def test_correlation_keeps_its_false_alarm_rate_and_finds_a_link(assert_false_alarms):
    pairs = np.random.default_rng(1).normal(size=(2000, 2, 8))
    assert_false_alarms([correlate(x, y).p for x, y in pairs])
    assert np.mean([correlate(x, y - 2 * x).p < 0.1 for x, y in pairs]) > 0.9


def test_a_term_is_dropped_once_later_ones_explain_it():
    def p_of(term, others):
        if term == A:
            return 0.9 if B in others and C in others else 0.001
        return {B: 0.01, C: 0.02}.get(term, 0.5)

    chosen, steps = choose_stepwise([A, B, C], p_of, 0.1)
    assert chosen == [B, C]
    assert [(step.action, step.term) for step in steps][-1] == ("drop", A)


def test_an_interaction_needs_its_parts_and_then_holds_them():
    def p_of(term, others):
        return 0.9 if term == C or ("a", "b") in others else 0.01

    assert choose_stepwise([A, B, C], p_of, 0.1)[0] == [A, B, ("a", "b")]


def test_a_choice_that_would_cycle_stops():
    beats = {A: B, B: C, C: A}

    def p_of(term, others):
        return 0.9 if len(term) > 1 or beats[term] in others else 0.01

    assert len(choose_stepwise([A, B, C], p_of, 0.1)[1]) < 10
