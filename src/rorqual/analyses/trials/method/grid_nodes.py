"""One sheet of the advanced grid: where its nodes lie, and what each remembers of the data.

Rows are values of K, and lanes are productivities.
"""

import numpy as np

from rorqual.kernels.arrays import Floats
from rorqual.kernels.jit import inlined, subroutine
from rorqual.kernels.lane_maths import at_least, exp, log
from rorqual.kernels.lanes import LANES, Lanes, load, splat, store, where

K_NODES = 480
PER_K, DEPLETION, RESIDUALS, SQUARES, UNSEEN = range(5)
FIELDS = 5
SHEET_SIZE = K_NODES * FIELDS * LANES

_TOP_OVER_ESTIMATE = 90.0  # the posterior beyond falls as 1 / K²
_YEARS_IN_A_PASS = 5
_CROWDING = 2.0  # offsets in ln K rise as this power of the index: D changes fastest at small K


@inlined
def _next_year(depletion: Lanes, growth: Lanes, caught: Lanes) -> Lanes:
    after = depletion + growth * depletion * (1.0 - depletion * depletion) - caught
    return at_least(after, 0.0)


@subroutine
def place_nodes(sheet: Floats, growth: Lanes, catches: Floats, largest_estimate: float) -> None:
    """From the smallest K that survives the catches so far to far above the estimates."""
    dies, survives = splat(np.log(catches.max())), splat(np.log(catches.sum()) + 1e-9)
    for _ in range(36):
        middle = 0.5 * (dies + survives)
        per_K, depletion = exp(0.0 - middle), splat(1.0)
        for catch in catches:
            depletion = _next_year(depletion, growth, catch * per_K)
        dies = where(depletion > 0.0, dies, middle)
        survives = where(depletion > 0.0, middle, survives)
    span = at_least(np.log(largest_estimate) - survives, 0.0) + np.log(_TOP_OVER_ESTIMATE)
    for node in range(K_NODES):
        offset = span * (node / (K_NODES - 1)) ** _CROWDING
        store(sheet, node * FIELDS + PER_K, exp(0.0 - survives - offset))


@subroutine
def move_nodes(sheet: Floats, below: Floats, spare: Floats) -> None:
    """Space the nodes evenly in a blend of posterior weight, depletion and ln K."""
    first, last = load(sheet, PER_K), load(sheet, (K_NODES - 1) * FIELDS + PER_K)
    per_span, per_weight = 1.0 / log(first / last), 1.0 / at_least(load(below, K_NODES - 1), 1e-300)
    for node in range(K_NODES):
        per_K = load(sheet, node * FIELDS + PER_K)
        blend = load(below, node) * per_weight + log(first / per_K) * per_span
        store(below, node, blend + 0.5 * load(sheet, node * FIELDS + DEPLETION))
        store(spare, node, per_K)
    for lane in range(LANES):
        blends, old, cell = below[lane::LANES], spare[lane::LANES], 0
        for node in range(1, K_NODES - 1):
            wanted = blends[0] + (blends[-1] - blends[0]) * node / (K_NODES - 1)
            while cell < K_NODES - 2 and blends[cell + 1] < wanted:
                cell += 1
            share = (wanted - blends[cell]) / (blends[cell + 1] - blends[cell])
            moved = old[cell] + share * (old[cell + 1] - old[cell])
            sheet[(node * FIELDS + PER_K) * LANES + lane] = moved


@subroutine
def forget(sheet: Floats) -> None:
    for row in range(0, K_NODES * FIELDS, FIELDS):
        store(sheet, row + DEPLETION, 1.0)
        for field in range(RESIDUALS, FIELDS):
            store(sheet, row + field, 0.0)


@subroutine
def take_catches(sheet: Floats, growth: Lanes, catches: Floats) -> None:
    """A few years in each pass: fewer wait on memory, and more on the year before."""
    for first in range(0, catches.size, _YEARS_IN_A_PASS):
        last = min(first + _YEARS_IN_A_PASS, catches.size)
        for row in range(0, K_NODES * FIELDS, FIELDS):
            per_K, depletion = load(sheet, row + PER_K), load(sheet, row + DEPLETION)
            for year in range(first, last):
                depletion = _next_year(depletion, growth, catches[np.uint64(year)] * per_K)
            store(sheet, row + DEPLETION, depletion)


@subroutine
def add_survey(sheet: Floats, estimate: float, information: float) -> None:
    for row in range(0, K_NODES * FIELDS, FIELDS):
        depletion = at_least(load(sheet, row + DEPLETION), 1e-100)
        residual = log(estimate * load(sheet, row + PER_K) / depletion)
        store(sheet, row + RESIDUALS, load(sheet, row + RESIDUALS) + information * residual)
        squares = load(sheet, row + SQUARES) + information * residual * residual
        store(sheet, row + SQUARES, squares)


@subroutine
def add_zero_estimate(sheet: Floats, multiplier: float) -> None:
    for row in range(0, K_NODES * FIELDS, FIELDS):
        sightings = load(sheet, row + DEPLETION) / (multiplier * load(sheet, row + PER_K))
        store(sheet, row + UNSEEN, load(sheet, row + UNSEEN) + sightings)
