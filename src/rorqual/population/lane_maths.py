"""Elementary functions of `Lanes`, and moving draws in and out of them."""

import numpy as np

from rorqual.population.arrays import Floats, Integers
from rorqual.population.jit import inlined, subroutine
from rorqual.population.lanes import LANES, Lanes, nearest_power_of_two, split_binary, where

_LN2 = 0.6931471805599453
_LN2_HEAD, _LN2_TAIL = 0.6931471803691238, 1.9082149292705877e-10  # k times the head is exact


@inlined
def at_least(value: Lanes, floor: Lanes) -> Lanes:
    """The larger of the two; NaN gives the floor."""
    return where(value > floor, value, floor)


@inlined
def at_most(value: Lanes, ceiling: Lanes) -> Lanes:
    """The smaller of the two; NaN gives the ceiling."""
    return where(value < ceiling, value, ceiling)


@inlined
def log(x: Lanes) -> Lanes:
    """The natural logarithm by the series of artanh, to about 1e-15; NaN unless x > 0."""
    mantissa, exponent = split_binary(x)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    s2 = s * s
    s4 = s2 * s2
    low = (2.0 + s2 * (2 / 3)) + s4 * (2 / 5 + s2 * (2 / 7))
    high = (2 / 9 + s2 * (2 / 11)) + s4 * ((2 / 13 + s2 * (2 / 15)) + s4 * (2 / 17))
    return where(x > 0.0, exponent * _LN2 + s * (low + s4 * s4 * high), np.nan)


@inlined
def exp(x: Lanes) -> Lanes:
    """The exponential by its Taylor series, to about 1e-15, with x held within ±700."""
    x = where(x < -700.0, -700.0, where(x > 700.0, 700.0, x))
    whole, scale = nearest_power_of_two(x * (1 / _LN2))
    r = x - whole * _LN2_HEAD - whole * _LN2_TAIL
    r2 = r * r
    r4 = r2 * r2
    low = (1.0 + r) + r2 * (1 / 2 + r * (1 / 6))
    middle = (1 / 24 + r * (1 / 120)) + r2 * (1 / 720 + r * (1 / 5040))
    high = (1 / 40320 + r * (1 / 362880)) + r2 * (1 / 3628800 + r * (1 / 39916800))
    return scale * (low + r4 * (middle + r4 * (high + r4 * (1 / 479001600))))


@inlined
def power(base: Lanes, exponent: Lanes) -> Lanes:
    """A power of a depletion, which may be zero."""
    return exp(exponent * log(at_least(base, 1e-300)))


@subroutine
def work_array(rows: int) -> Floats:
    """Zeroed rows of lanes, aligned so that no vector straddles two cache lines."""
    spare = np.zeros(rows * LANES + 8)
    start = (8 - np.int64(spare.ctypes.data) // 8 % 8) % 8
    return spare[start : start + rows * LANES]


@subroutine
def read_block(table: Floats, draws: Integers, first: int, work: Floats) -> None:
    """Copy the columns `draws[first:]` of a table into lanes; spare lanes repeat the last."""
    for lane in range(LANES):
        column = draws[min(first + lane, draws.size - 1)]
        for row in range(table.shape[0]):
            work[row * LANES + lane] = table[row, column]


@inlined
def write_row(work: Floats, row: int, table: Floats, table_row: int, first: int) -> None:
    """Copy one row of lanes to the columns of a table from `first` on."""
    for lane in range(min(LANES, table.shape[1] - first)):
        table[table_row, np.uint64(first + lane)] = work[np.uint64(row * LANES + lane)]
