"""Elementary functions of `Lanes`, and moving draws in and out of them."""

from math import factorial

import numpy as np

from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import inlined, subroutine
from rorqual.kernels.lanes import (
    LANES,
    Lanes,
    load,
    load_columns,
    nearest_power_of_two,
    split_binary,
    store,
    store_columns,
    where,
)

_LN2 = 0.6931471805599453
_LN2_HEAD, _LN2_TAIL = 0.6931471803691238, 1.9082149292705877e-10  # k times the head is exact


def _economised(series: list[float], low: float, high: float, degree: int) -> tuple[float, ...]:
    """A power series cut to `degree` with least error on the interval, by Chebyshev's way."""
    line = np.array([-(low + high), 2.0]) / (high - low)
    chebyshev, terms = [np.ones(1), line], np.array(series)
    while len(chebyshev) < len(series):
        chebyshev.append(2 * np.convolve(line, chebyshev[-1]) - np.append(chebyshev[-2], [0, 0]))
    for last in chebyshev[:degree:-1]:
        terms = (terms - terms[-1] / last[-1] * last)[:-1]
    return tuple(terms.tolist())


_POWER_OF_E = _economised([1 / factorial(k) for k in range(16)], -_LN2 / 2, _LN2 / 2, 10)
_POWER_OF_TWO = tuple(term * _LN2**k for k, term in enumerate(_POWER_OF_E))
_ARTANH = _economised([2 / (2 * k + 1) for k in range(12)], 0.0, (3 - 8**0.5) ** 2, 6)


@inlined
def at_least(value: Lanes, floor: Lanes) -> Lanes:
    """The larger of the two; NaN gives the floor."""
    return where(value > floor, value, floor)


@inlined
def at_most(value: Lanes, ceiling: Lanes) -> Lanes:
    """The smaller of the two; NaN gives the ceiling."""
    return where(value < ceiling, value, ceiling)


@inlined
def _log_parts(x: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The k, s and c for which ln x = k ln 2 + s c, by the series of artanh."""
    mantissa, exponent = split_binary(x)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    s2, c = s * s, _ARTANH
    s4 = s2 * s2
    high = (c[2] + s2 * c[3]) + s4 * ((c[4] + s2 * c[5]) + s4 * c[6])
    return exponent, s, (c[0] + s2 * c[1]) + s4 * high


@inlined
def _tenth_degree(r: Lanes, c: tuple[float, ...]) -> Lanes:
    """The polynomial, grouped so that few operations wait on one another."""
    r2 = r * r
    r4 = r2 * r2
    low = (c[0] + r * c[1]) + r2 * (c[2] + r * c[3])
    middle = (c[4] + r * c[5]) + r2 * (c[6] + r * c[7])
    return low + r4 * (middle + r4 * ((c[8] + r * c[9]) + r2 * c[10]))


@inlined
def _within(x: Lanes, bound: float) -> Lanes:
    """Unlike `at_least` and `at_most`, this keeps NaN."""
    x = where(x > bound, bound, x)
    return where(x < -bound, -bound, x)


@inlined
def log(x: Lanes) -> Lanes:
    """The natural logarithm, to about 1e-15; NaN unless x > 0."""
    exponent, s, series = _log_parts(x)
    return where(x > 0.0, exponent * _LN2 + s * series, np.nan)


@inlined
def exp(x: Lanes) -> Lanes:
    """The exponential, to about 1e-15, with x held within ±700."""
    x = _within(x, 700.0)
    whole, scale = nearest_power_of_two(x * (1 / _LN2))
    return scale * _tenth_degree(x - whole * _LN2_HEAD - whole * _LN2_TAIL, _POWER_OF_E)


@inlined
def scaled_power(factor: Lanes, base: Lanes, exponent: Lanes) -> Lanes:
    """factor × base^exponent, for a depletion, which may be zero.

    Each projected year waits on it. Hence base 2, and a factor and bounds that join beside the
    polynomial, not after it.
    """
    binary, s, series = _log_parts(at_least(base, 1e-300))
    doublings = exponent * (1 / _LN2) * s * series + exponent * binary
    scale = factor * nearest_power_of_two(_within(doublings, 1000.0))[1]
    return scale * _tenth_degree(doublings - nearest_power_of_two(doublings)[0], _POWER_OF_TWO)


@inlined
def power(base: Lanes, exponent: Lanes) -> Lanes:
    return scaled_power(1.0, base, exponent)


@subroutine
def work_array(rows: int) -> Floats:
    """Zeroed rows of lanes, aligned so that no vector straddles two cache lines."""
    spare = np.zeros(rows * LANES + 8)
    start = (8 - np.int64(spare.ctypes.data) // 8 % 8) % 8
    return spare[start : start + rows * LANES]


@subroutine
def read_block(table: Floats, draws: Integers, first: int, work: Floats) -> None:
    """Copy the columns `draws[first:]` of a table into lanes; spare lanes repeat the last."""
    are_neighbours = first + LANES <= draws.size and table.strides[1] == table.itemsize
    for lane in range(LANES if are_neighbours else 0):
        are_neighbours &= draws[np.uint64(first + lane)] == draws[first] + lane
    if are_neighbours:
        for row in range(table.shape[0]):
            store(work, row, load_columns(table, row, draws[first]))
        return
    for lane in range(LANES):
        column = np.uint64(draws[min(first + lane, draws.size - 1)])
        for row in range(table.shape[0]):
            work[np.uint64(row * LANES + lane)] = table[np.uint64(row), column]


@inlined
def write_row(work: Floats, row: int, table: Floats, table_row: int, first: int) -> None:
    """Copy one row of lanes to the columns of a table from `first` on."""
    if first + LANES <= table.shape[1] and table.strides[1] == table.itemsize:
        store_columns(table, table_row, first, load(work, row))
        return
    for lane in range(min(LANES, table.shape[1] - first)):
        table[table_row, np.uint64(first + lane)] = work[np.uint64(row * LANES + lane)]
