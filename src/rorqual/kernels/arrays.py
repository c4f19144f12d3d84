"""Array types, and packing one value a draw into the tables that kernels read."""

from math import prod
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
PerDraw: TypeAlias = float | Floats  # one number for all draws, or one for each


def pack(*rows: PerDraw, draws: int | None = None) -> Floats:
    """A table with a row for each quantity and a column for each draw."""
    if draws is None:
        (draws,) = np.broadcast_shapes((1,), *map(np.shape, rows))
    table = np.empty((len(rows), draws))
    for number, row in enumerate(rows):
        table[number] = row
    return table


def spread(value: PerDraw, draws: int) -> Floats:
    """A new array with one value for each draw."""
    return np.full(draws, value, dtype=np.float64)


def aligned_table(*shape: int) -> Floats:
    """An empty table that starts on a cache line, so that no vector of lanes straddles two."""
    spare = np.empty(prod(shape) + 8)
    start = -spare.ctypes.data % 64 // 8
    return spare[start : start + prod(shape)].reshape(shape)
