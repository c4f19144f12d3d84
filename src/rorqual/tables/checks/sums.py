"""Finds a series that is the sum of others, or nearly always is, from the numbers alone."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
ROUNDING = 0.011  # between a total and its parts, each printed to two decimals or more
_ROUGHLY = 0.012  # of a total of estimates, each rounded to a few figures
_MOST_ROWS = 200
_MOST_FOR_EVERY_SUBSET, _MOST_FOR_RUNS = 10, 40
# Log odds against chance: for a match with all other series, and with some of them.
_PROOF_FOR_ALL, _PROOF_FOR_SOME, _PROOF_FOR_ONE_ROW = 3.5, 5.0, 7.0


class Sum(NamedTuple):
    total: int
    parts: list[int]
    departs: NDArray[np.bool_]  # the rows in which the parts come to something else


def find_sum(
    values: Matrix, total: int, *, is_named: bool = False, rough: bool = False
) -> Sum | None:
    """The columns of which column `total` is the sum, if chance is no likely cause.

    A column that `is_named` as a total needs only to match in half of the rows. With `rough`, the
    values are estimates that may have been rounded.
    """
    sample = values[values[:, total] > 0]
    sample = np.unique(sample[:: len(sample) // _MOST_ROWS + 1], axis=0)
    if not len(sample):
        return None
    whole, share = sample[:, [total]], 1 / 2 if is_named else 2 / 3
    fits = (sample <= whole + ROUNDING).mean(axis=0) >= share
    others = np.flatnonzero(fits & sample.any(axis=0) & (np.arange(len(fits)) != total))
    if len(others) < 2:
        return None
    subsets = _subsets(len(others), values.shape[1])
    sums, filled = sample[:, others] @ subsets, (sample[:, others] > 0) @ subsets
    matches = np.abs(sums - whole) <= _tolerance(whole, filled, rough)
    telling = matches & (filled > 1)
    is_exact = np.abs(sums - whole) <= ROUNDING
    proof = (telling * np.where(is_exact, _surprise(sample, total)[:, None], 3.0)).sum(axis=0)
    is_all = subsets.sum(axis=0) == np.count_nonzero(sample.any(axis=0)) - 1
    needed = np.where(is_all, _PROOF_FOR_ALL, _PROOF_FOR_SOME + math.log(subsets.shape[1]))
    needed = np.where(telling.sum(axis=0) > 1, needed, np.maximum(needed, _PROOF_FOR_ONE_ROW))
    found = matches.sum(axis=0) >= share * (filled > 0).sum(axis=0)
    found &= proof > (0 if is_named else needed + math.log(values.shape[1]))
    if not found.any():
        return None
    best = np.argmax(found * (matches.sum(axis=0) * (len(others) + 1) + subsets.sum(axis=0)))
    parts = others[subsets[:, best] > 0]
    added, stated = values[:, parts].sum(axis=1), values[:, total]
    departs = (added > 0) & (np.abs(added - stated) > _tolerance(stated, len(parts), rough))
    return Sum(total, parts.tolist(), departs)


def find_sums(values: Matrix, named: Collection[int] = (), *, rough: bool = False) -> list[Sum]:
    """Every column that is a sum of others. Among very many, only the largest are tried."""
    largest = np.argsort(-values.sum(axis=0), kind="stable")[:_MOST_FOR_RUNS].tolist()
    found = (find_sum(values, each, is_named=each in named, rough=rough) for each in largest)
    return [each for each in found if each]


def _subsets(count: int, columns: int) -> Matrix:
    """A column of zeros and ones for each set of parts to try."""
    places = np.arange(count)[:, None]
    if count <= _MOST_FOR_EVERY_SUBSET:
        every = (np.arange(2**count) >> places) & 1
        return every[:, every.sum(axis=0) > 1].astype(np.float64)
    if columns > _MOST_FOR_RUNS:
        return np.ones((count, 1))
    first, last = np.triu_indices(count, 1)
    return np.asarray((first <= places) & (places <= last), dtype=np.float64)


def _tolerance(total: Matrix, parts: Matrix | int, rough: bool) -> Matrix:
    """Large parts may each have been rounded by half an animal."""
    allowed = _ROUGHLY * total if rough else np.minimum(0.5 * parts, 0.005 * total)
    return np.asarray(np.maximum(allowed, ROUNDING))


def _surprise(rows: Matrix, total: int) -> Matrix:
    """The log of how many values the total could have had: 100 + 50 = 150 proves little."""
    hundredths = np.round(np.minimum(rows, 1e12) * 100).astype(np.int64)
    step = np.maximum(np.gcd.reduce(hundredths, axis=1), 1)
    return np.asarray(np.log1p(hundredths[:, total] / step))
