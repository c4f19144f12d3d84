"""The posterior of the catch limit on a grid: its quantile, and whether the grid resolves it."""

from typing import NamedTuple

import numpy as np

from rorqual.analyses.trials.method.grid_bias import by_quadrature, in_closed_form
from rorqual.analyses.trials.method.grid_nodes import (
    FIELDS,
    PER_K,
    RESIDUALS,
    SIZE,
    SQUARES,
    UNSEEN,
)
from rorqual.kernels.arrays import Floats
from rorqual.kernels.jit import inlined, subroutine
from rorqual.kernels.lane_maths import at_least, at_most, exp
from rorqual.kernels.lanes import LANES, Lanes, load, splat, store

_WHOLE, _HEAVIEST, _ROUGH = range(3)  # rows of a sheet's totals
TOTALS = 3

_LARGEST_CELL = 0.006  # a cell with more of the posterior than this is too coarse to trust
_LARGEST_TAIL = 0.004
_MOST_ROUGH = 0.004  # of the posterior, in cells across which the likelihood leaps
_LARGEST_PEAK = 0.06  # of the posterior, by which a productivity may outweigh its neighbours
_LARGEST_STEP = 0.01  # keeps the error under the 1e-4 of K that the Commission asks for


class Constants(NamedTuple):
    """The algorithm's parameters, as the kernel reads them."""

    growth_per_productivity: float
    data_weight: float
    log_min_bias: float
    log_max_bias: float
    min_depletion: float
    max_depletion: float
    protection_level: float
    slope: float
    probability: float


class Work(NamedTuple):
    """The posterior of the limit, with a row for each sheet."""

    limits: Floats  # at each node; negative under the protection level
    below: Floats  # the weight of the smaller K in that lane
    totals: Floats  # each lane's whole weight, that of its heaviest cell, and that in doubt


@inlined
def _misfit(sheet: Floats, row: int, per_information: float) -> Lanes:
    """The deviance at the best bias."""
    residuals = load(sheet, row + RESIDUALS)
    return load(sheet, row + SQUARES) - residuals * residuals * per_information


@subroutine
def accumulate(
    grid: Floats,
    lanes: Floats,
    constants: Constants,
    information: float,
    any_zero: bool,
    work: Work,
) -> None:
    """Fill `work` from the nodes. The rows of `lanes` are their productivities and weights."""
    per_information, half_weight = 1.0 / information, 0.5 * constants.data_weight
    variance, best = per_information / constants.data_weight, splat(np.inf)
    nodes = work.below.shape[1] // LANES
    for number in range(len(grid)):
        sheet = grid[number]
        for node in range(0, nodes, 4):  # only to keep the weights within the range of floats
            best = at_most(_misfit(sheet, node * FIELDS, per_information), best)
    store(work.totals[0], _WHOLE, best)
    least_misfit = work.totals[0, :LANES].min()

    low, high = constants.log_min_bias, constants.log_max_bias
    for number in range(len(grid)):
        sheet, limits, below = grid[number], work.limits[number], work.below[number]
        for node in range(nodes):
            row = node * FIELDS
            log_bias = load(sheet, row + RESIDUALS) * per_information
            log_fit = -half_weight * (_misfit(sheet, row, per_information) - least_misfit)
            if any_zero or low > -np.inf:
                unseen = constants.data_weight * load(sheet, row + UNSEEN)
                likelihood = by_quadrature(log_bias, variance, unseen, low, high) * exp(log_fit)
            else:
                likelihood = in_closed_form(log_bias, variance, high, log_fit)
            store(below, node, likelihood)
        gain, quadrature = constants.slope * load(lanes[0], number), load(lanes[1], number)
        total, heaviest, rough = splat(0.0), splat(0.0), splat(0.0)
        previous, previous_edge = splat(0.0), splat(constants.min_depletion)
        last_rise, last_width = splat(0.0), splat(0.0)
        for node in range(nodes):
            likelihood, size = quadrature * load(below, node), load(sheet, node * FIELDS + SIZE)
            depletion = size * load(sheet, node * FIELDS + PER_K)
            edge = at_most(at_least(depletion, constants.min_depletion), constants.max_depletion)
            rise, width = likelihood - previous, edge - previous_edge  # the prior is even in D
            bend = (rise * last_width - last_rise * width) * (1 / 12)  # Euler and Maclaurin's term
            cell = at_least(0.5 * (likelihood + previous) * width - bend, 0.0)
            total += cell
            heaviest = at_least(cell, heaviest)
            change = rise / (likelihood + previous + 1e-300)
            rough += cell * change * change  # about three times the trapezium rule's error
            store(below, node, total)
            store(limits, node, gain * (depletion - constants.protection_level) * size)
            previous, previous_edge, last_rise, last_width = likelihood, edge, rise, width
        beyond = 0.5 * previous * (constants.max_depletion - previous_edge)
        store(work.totals[number], _WHOLE, total + beyond)
        store(work.totals[number], _HEAVIEST, heaviest)
        store(work.totals[number], _ROUGH, rough)


@inlined
def _lane_weight_below(limit: float, work: Work, sheet: int, lane: int) -> tuple[float, float]:
    """And its slope in the limit."""
    low, width = 0, work.below.shape[1] // LANES - 1
    while width > 1:
        half = width // 2
        low += half * (work.limits[sheet, np.uint64((low + half) * LANES + lane)] <= limit)
        width -= half
    under, over = (sheet, low * LANES + lane), (sheet, (low + 1) * LANES + lane)
    if not work.limits[under] < limit < work.limits[over]:
        return float(work.below[over] if limit >= work.limits[over] else work.below[under]), 0.0
    slope = (work.below[over] - work.below[under]) / (work.limits[over] - work.limits[under])
    return float(work.below[under] + slope * (limit - work.limits[under])), float(slope)


@subroutine
def _weight_below(limit: float, work: Work) -> tuple[float, float]:
    total = slope = 0.0
    for sheet in range(len(work.limits)):
        for lane in range(LANES):
            weight, rise = _lane_weight_below(limit, work, sheet, lane)
            total, slope = total + weight, slope + rise
    return total, slope


@subroutine
def quantile(probability: float, guess: float, work: Work) -> float:
    """The limit, or NaN where the nodes in K do not resolve the posterior."""
    total = work.totals[:, :LANES].sum()
    tail = total - work.below[:, -LANES:].sum()
    heaviest, rough = work.totals[:, LANES : 2 * LANES].max(), work.totals[:, 2 * LANES :].sum()
    fine = heaviest < _LARGEST_CELL * total and rough < _MOST_ROUGH * total
    if not (fine and 1e-200 < total < 1e200 and tail < _LARGEST_TAIL * (1 - probability) * total):
        return np.nan
    wanted = probability * total
    if _weight_below(0.0, work)[0] >= wanted:
        return 0.0
    low, high, limit = 0.0, work.limits[:, -LANES:].max(), guess
    for attempt in range(100):  # Newton's method, within a bracket
        if not low < limit < high or attempt > 20:
            limit = 0.5 * (low + high)
        weight, slope = _weight_below(limit, work)
        low, high = (limit, high) if weight < wanted else (low, limit)
        step = (wanted - weight) / slope
        if abs(step) < 1e-5 * limit or high - low < 1e-7 * high:
            return min(max(limit + step, low), high) if slope > 0 else limit
        limit += step
    return np.nan


@subroutine
def unresolved_productivity(limit: float, productivities: Floats, work: Work) -> float:
    """Where neighbours differ too much in their weights or their limits; NaN if none do.

    Precise data make the chance of a lower limit fall from 1 to 0 between two nodes, and the
    quantile then sticks to a node. A step counts by its cube, since gentle ones do no harm.
    """
    count, total = productivities.size, work.totals[:, :LANES].sum()
    weights = np.zeros(count + 1)  # the spare stands beyond both ends
    for place in range(count):
        weights[place] = work.totals[place // LANES, place % LANES] / total
    worst = moment = troubles = last_chance = 0.0
    for place in range(count):
        before, weight, after = weights[place - 1], weights[place], weights[place + 1]
        below = _lane_weight_below(limit, work, place // LANES, place % LANES)[0]
        chance = below / max(weight * total, 1e-300)
        step = abs(chance - last_chance) ** 3 * 0.5 * (weight + before) if place else 0.0
        peak = max(weight - 0.5 * (before + after), 0.0)
        trouble = max(step / _LARGEST_STEP, peak / _LARGEST_PEAK)
        worst, last_chance = max(worst, trouble), chance
        moment, troubles = moment + trouble**2 * productivities[place], troubles + trouble**2
    return moment / troubles if worst > 1 else np.nan
