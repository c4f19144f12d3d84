import numba
import numpy as np
import pytest

from rorqual.kernels import lane_maths
from rorqual.kernels.lanes import LANES, load, store
from rorqual.kernels.roots import find_roots


@numba.njit
def log_and_exp(values, logs, exponentials):
    for row in range(values.size // LANES):
        store(logs, row, lane_maths.log(load(values, row)))
        store(exponentials, row, lane_maths.exp(load(values, row)))


def test_lane_functions_match_numpy_to_rounding():
    rng = np.random.default_rng(1)
    values = np.concatenate(
        [10 ** rng.uniform(-300, 2.8, 800), rng.uniform(-699, 699, 798), [0, np.nan]]
    )
    logs, exponentials = np.empty_like(values), np.empty_like(values)
    log_and_exp(values, logs, exponentials)
    np.testing.assert_allclose(logs, np.log(np.where(values > 0, values, np.nan)), rtol=3e-15)
    np.testing.assert_allclose(exponentials, np.exp(values), rtol=3e-15)


@numba.njit
def powers(bases, exponents):
    found = np.empty_like(bases)
    for row in range(bases.size // LANES):
        store(found, row, lane_maths.power(load(bases, row), load(exponents, row)))
    return found


def test_lane_powers_match_numpy_and_are_exact_at_K():
    rng = np.random.default_rng(1)
    bases, exponents = rng.uniform(0, 1.5, 1600), rng.uniform(0.01, 200, 1600)
    bases[:2], exponents[2] = (1, 0), np.nan
    found = powers(bases, exponents)
    assert found[0] == 1
    # The rounding of z ln(base), which reaches 700, is a relative error in the power.
    np.testing.assert_allclose(found, bases**exponents, rtol=700 * 4e-16, atol=1e-300)


def test_roots_are_found_from_afar_through_flats_and_regions_without_values():
    roots = np.linspace(-20, 20, 41)

    def miss(draws, x):
        offset = x - roots[draws]
        return np.where(offset < -0.01, -np.inf, np.tanh(500 * offset))

    np.testing.assert_allclose(find_roots(miss, np.zeros(41), -30, 30), roots, atol=1e-11)


def test_no_root_is_claimed_outside_the_bounds_or_at_a_jump():
    outside = find_roots(lambda draws, x: x - np.array([-2, 0.5, 2])[draws], np.zeros(3), -1, 1)
    np.testing.assert_allclose(outside, [np.nan, 0.5, np.nan])
    assert np.isnan(find_roots(lambda _, x: np.sign(x - 0.3) + 0.1, np.zeros(1), -1, 1, rough=0.01))


@numba.njit
def copy_columns(table, draws, out):
    work = lane_maths.work_array(len(table))
    for first in range(0, draws.size, LANES):
        lane_maths.read_block(table, draws, first, work)
        for row in range(len(table)):
            lane_maths.write_row(work, row, out, row, first)


@pytest.mark.parametrize("order", ["C", "F"])
def test_blocks_hold_the_columns_asked_for_whether_or_not_they_are_neighbours(order):
    table = np.array(np.random.default_rng(1).random((3, 90)), order=order)
    # The second run of 16 has the ends of a run of neighbours, but not its middle.
    draws = np.r_[5:21, 30, 32, 31, 33:46, 7, 7, 60:79]
    out = np.empty((3, draws.size), order=order)
    copy_columns(table, draws, out)
    assert (out == table[:, draws]).all()
