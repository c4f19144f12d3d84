"""Polynomials in many variables, fitted by least squares.

The algebra is compiled here because BLAS would start threads of its own beside the sampler's, and
its last digits may depend on how many.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement, islice
from typing import Self

import numpy as np

from rorqual.kernels.arrays import Floats, Integers, aligned_table
from rorqual.kernels.jit import kernel, variable
from rorqual.kernels.lane_maths import read_block, work_array, write_row
from rorqual.kernels.lanes import LANES, load, splat, store

_DEGREE = 3
_RIDGE = 1e-10  # variables may be nearly alike


@dataclass(frozen=True, eq=False)
class PolynomialPair:
    """Two polynomials with the same terms. Each term is an earlier one times a variable."""

    centres: Floats
    terms: Integers  # the earlier term and the variable, for all but the constant
    coefficients: Floats  # a row for each polynomial

    @classmethod
    def fit(cls, variables: Floats, values: Floats, weights: Floats, most_terms: int) -> Self:
        """Terms come in by degree, and within one, those of the first variables come first."""
        products = (
            product
            for degree in range(_DEGREE + 1)
            for product in sorted(
                combinations_with_replacement(range(len(variables)), degree), key=lambda p: p[::-1]
            )
        )
        places = {product: place for place, product in enumerate(islice(products, most_terms))}
        terms = np.array([(places[p[:-1]], p[-1]) for p in places if p], dtype=np.int64)
        centres = variables.mean(axis=1, keepdims=True)
        centred, points = variables - centres, weights.size
        rows = aligned_table(len(places) + 2, points + -points % LANES)
        rows[:, points:] = 0.0
        rows[0, :points], rows[-2:, :points] = weights, weights * values
        for place, (earlier, factor) in enumerate(terms.tolist(), 1):
            np.multiply(rows[earlier, :points], centred[factor], out=rows[place, :points])
        return cls(centres, terms.reshape(-1, 2), _least_squares(rows, len(places)))

    def __call__(self, variables: Floats) -> Floats:
        out = np.empty((2, variables.shape[1]))
        _evaluate(variables - self.centres, self.terms, self.coefficients, out)
        return out


@kernel
def _least_squares(rows: Floats, count: int) -> Floats:
    """The multiples of the first `count` rows that best give each other row, by elimination."""
    sums, blocks = np.zeros((count + 1, len(rows))), rows.shape[1] // LANES
    lanes = work_array(variable(2))
    for first in range(0, count, 2):  # two rows at a time, for half the reading
        one, two = rows[first], rows[first + 1]
        for second in range(first, len(rows)):
            other, with_one, with_two = rows[second], splat(0.0), splat(0.0)
            for block in range(blocks):
                with_one += load(one, block) * load(other, block)
                with_two += load(two, block) * load(other, block)
            store(lanes, 0, with_one)
            store(lanes, 1, with_two)
            for lane in range(2 * LANES):
                sums[first + lane // LANES, second] += lanes[lane]
    for first in range(count):
        sums[first, first] += _RIDGE * sums[first, first] + 1e-300
    for pivot in range(count):
        for row in range(pivot + 1, count):
            factor, source, target = sums[pivot, row] / sums[pivot, pivot], sums[pivot], sums[row]
            for column in range(row, len(rows)):
                target[np.uint64(column)] -= factor * source[np.uint64(column)]
    found = np.zeros((len(rows) - count, count))
    for number in range(len(found)):
        for row in range(count - 1, -1, -1):
            rest = sums[row, count + number]
            for column in range(row + 1, count):
                rest -= sums[row, column] * found[number, column]
            found[number, row] = rest / sums[row, row]
    return found


@kernel
def _evaluate(centred: Floats, terms: Integers, coefficients: Floats, out: Floats) -> None:
    positions = np.arange(centred.shape[1])
    point, products = work_array(len(centred)), work_array(len(terms) + 1)
    sums = work_array(variable(2))
    store(products, 0, 1.0)
    for first in range(0, positions.size, LANES):
        read_block(centred, positions, first, point)
        one, other = splat(coefficients[0, 0]), splat(coefficients[1, 0])
        for term in range(len(terms)):
            product = load(products, terms[term, 0]) * load(point, terms[term, 1])
            store(products, term + 1, product)
            one += coefficients[0, term + 1] * product
            other += coefficients[1, term + 1] * product
        store(sums, 0, one)
        store(sums, 1, other)
        for row in range(2):
            write_row(sums, row, out, row, first)
