"""One sheet of the advanced grid: where its nodes lie, and what each remembers of the data.

Rows are values of K, and lanes are productivities.
"""

import numpy as np

from rorqual.kernels.arrays import Floats
from rorqual.kernels.jit import inlined, subroutine
from rorqual.kernels.lane_maths import at_least, exp, log
from rorqual.kernels.lanes import LANES, Lanes, load, splat, store, where

PER_K, SIZE, RESIDUALS, SQUARES, UNSEEN = range(5)
FIELDS = 5

_TOP_OVER_ESTIMATE = 90.0  # the posterior beyond falls as 1 / K²
_YEARS_IN_A_PASS = 5
_BUNCHING = 2  # offsets in ln K rise as this power of the index: D changes fastest at small K


@inlined
def rows_of(sheet: Floats) -> range:
    """The first row of each node."""
    return range(0, sheet.size // LANES, FIELDS)


@inlined
def _next_year(size: Lanes, growth: Lanes, crowding: Lanes, catch: float) -> Lanes:
    """`crowding` is the growth rate over K²."""
    return at_least(size * ((1.0 + growth) - crowding * (size * size)) - catch, 0.0)


@subroutine
def place_nodes(sheet: Floats, growth: Lanes, catches: Floats, largest_estimate: float) -> None:
    """From the smallest K that survives the catches so far to far above the estimates."""
    dies, survives = splat(np.log(catches.max())), splat(np.log(catches.sum()) + 1e-9)
    for _ in range(36):
        middle = 0.5 * (dies + survives)
        size = exp(middle)
        crowding = growth / (size * size)
        for catch in catches:
            size = _next_year(size, growth, crowding, catch)
        dies = where(size > 0.0, dies, middle)
        survives = where(size > 0.0, middle, survives)
    span = at_least(np.log(largest_estimate) - survives, 0.0) + np.log(_TOP_OVER_ESTIMATE)
    last = sheet.size // LANES - FIELDS
    for row in rows_of(sheet):
        store(sheet, row + PER_K, exp(0.0 - survives - span * (row / last) ** _BUNCHING))


@subroutine
def move_nodes(sheet: Floats, below: Floats, spare: Floats) -> None:
    """Space the nodes evenly in a blend of posterior weight, depletion and ln K."""
    nodes = below.size // LANES
    first, last = load(sheet, PER_K), load(sheet, (nodes - 1) * FIELDS + PER_K)
    per_span, per_weight = 1.0 / log(first / last), 1.0 / at_least(load(below, nodes - 1), 1e-300)
    for node in range(nodes):
        per_K = load(sheet, node * FIELDS + PER_K)
        blend = load(below, node) * per_weight + log(first / per_K) * per_span
        store(below, node, blend + 0.5 * load(sheet, node * FIELDS + SIZE) * per_K)
        store(spare, node, per_K)
    for lane in range(LANES):
        blends, old, cell = below[lane::LANES], spare[lane::LANES], 0
        for node in range(1, nodes - 1):
            wanted = blends[0] + (blends[-1] - blends[0]) * node / (nodes - 1)
            while cell < nodes - 2 and blends[cell + 1] < wanted:
                cell += 1
            share = (wanted - blends[cell]) / (blends[cell + 1] - blends[cell])
            moved = old[cell] + share * (old[cell + 1] - old[cell])
            sheet[(node * FIELDS + PER_K) * LANES + lane] = moved


@subroutine
def forget(sheet: Floats) -> None:
    for row in rows_of(sheet):
        store(sheet, row + SIZE, 1.0 / load(sheet, row + PER_K))
        for field in range(RESIDUALS, FIELDS):
            store(sheet, row + field, 0.0)


@subroutine
def take_catches(sheet: Floats, growth: Lanes, catches: Floats, start: int, stop: int) -> None:
    """A few years in each pass: fewer wait on memory, and more on the year before."""
    for first in range(start, stop, _YEARS_IN_A_PASS):
        last = min(first + _YEARS_IN_A_PASS, stop)
        for row in rows_of(sheet):
            per_K, size = load(sheet, row + PER_K), load(sheet, row + SIZE)
            crowding = growth * per_K * per_K
            for year in range(first, last):
                size = _next_year(size, growth, crowding, catches[np.uint64(year)])
            store(sheet, row + SIZE, size)


@subroutine
def add_survey(sheet: Floats, estimate: float, information: float) -> None:
    log_estimate = np.log(estimate)
    for row in rows_of(sheet):
        residual = log_estimate - log(at_least(load(sheet, row + SIZE), 1e-100))
        store(sheet, row + RESIDUALS, load(sheet, row + RESIDUALS) + information * residual)
        squares = load(sheet, row + SQUARES) + information * residual * residual
        store(sheet, row + SQUARES, squares)


@subroutine
def add_zero_estimate(sheet: Floats, multiplier: float) -> None:
    for row in rows_of(sheet):
        sightings = load(sheet, row + SIZE) * (1 / multiplier)
        store(sheet, row + UNSEEN, load(sheet, row + UNSEEN) + sightings)
