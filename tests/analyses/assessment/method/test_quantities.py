"""Each quantity of one fixed logistic stock, worked by hand. All inputs are invented."""

import pandas as pd
import pytest

import rorqual
from rorqual import InputError

R, K = 0.1, 1000


def fixed(share, **changes):
    """A stock with z = 1, a year after it stood at this share of K."""
    return {
        "year": 2001,
        "catches": {"file": pd.DataFrame({"year": [2000], "catch": [0]})},
        "model": {"type": "logistic", "start_year": 2000} | changes.pop("model", {}),
        "parameters": {"max_growth_rate": R, "z": 1, "K": K, "initial_depletion": share},
    } | changes


def medians(stock):
    posterior = rorqual.assess(stock, ess=10, threads=1).summary["posterior"]
    return {name: statistics["median"] for name, statistics in posterior.items()}


@pytest.mark.parametrize(
    ("share", "size", "surplus", "q0"),
    [
        (0.005, 5.4975, 0.546728, 0),
        (0.1, 109, 9.7119, 8.7119),
        (0.4, 424, 24.4224, 22.5),
        (0.9, 909, 8.2719, 22.5),
    ],
)
def test_q0_keeps_a_whale_back_below_msyl_and_is_a_share_of_msy_above(share, size, surplus, q0):
    found = medians(fixed(share))
    expected = {"abundance": size, "replacement_yield": surplus, "msy": 25, "q0": q0}
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    assert found["abundance_over_msyl"] == pytest.approx(size / 500)


def test_every_figure_relative_to_K_uses_that_years_K():
    found = medians(fixed(0.9, model={"capacity": {"2001": 3, "2002": 6}}, report_years=[2000]))
    expected = {
        "K": K,
        "msy": 75,
        "depletion": 0.303,
        "depletion_2000": 0.9,
        "min_depletion": 0.303,
        "abundance_over_msyl": 0.606,
        "replacement_yield": 90.9 * 0.697,
        "q0": 90.9 * 0.697 - 1,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_lasting_deaths_come_out_of_the_surplus_and_q0_even_above_msyl():
    found = medians(fixed(0.8, events={"nets": {"first_year": 2000, "mortality": 0.01}}))
    size = 816 * 0.99
    steady = size + R * size * (1 - size / K) - size / 0.99
    expected = {"abundance": size, "replacement_yield": steady, "q0": steady - 1, "msy": 25}
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_a_past_die_off_leaves_the_yields_of_the_size_that_is_left():
    events = {name: {"years": [2000], "mortality": m} for name, m in (("a", 0.1), ("b", 0.2))}
    found = medians(fixed(1, events=events))
    expected = {"abundance": 720, "replacement_yield": 20.16, "q0": 22.5, "event_mortality_b": 0.2}
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def hitting(abundance, capacity):
    stock = fixed(1, model={"capacity": {"2001": capacity}})
    del stock["parameters"]["initial_depletion"]
    stock["parameters"]["abundance"] = {"fixed": abundance, "year": 2001}
    return stock


def test_an_abundance_above_that_years_K_is_hit_if_any_start_hits_it():
    assert medians(hitting(909, capacity=0.5))["initial_depletion"] == pytest.approx(0.9)


def test_an_abundance_that_no_start_hits_is_blamed_on_that_years_K_only_if_above_it():
    with pytest.raises(InputError, match="100% the abundance to be hit lay above K"):
        medians(hitting(1100, capacity=0.5))
    with pytest.raises(InputError, match="100% no starting size hit the abundance"):
        medians(hitting(1100, capacity=2))


def test_an_abundance_that_only_a_rebound_past_K_reaches_is_hit():
    stock = hitting(1010, capacity=1)
    stock["parameters"] |= {"max_growth_rate": 0.19, "z": 10}
    start = medians(stock)["initial_depletion"]
    assert start < 0.95
    assert K * start * (1 + 0.19 * (1 - start**10)) == pytest.approx(1010)
