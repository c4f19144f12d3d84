"""The Catch Limit Algorithm on a grid in (productivity, K) that is advanced as data arrive.

Each node keeps its depletion and three sums over the surveys, so the work for a limit does
not grow with the length of the history. Only when the posterior has narrowed to a few cells are
the nodes moved and the history replayed. A grid has a sheet for each `LANES` productivities.
"""

from typing import NamedTuple

import numpy as np

from rorqual.analyses.trials.method.grid_bias import by_quadrature, in_closed_form
from rorqual.analyses.trials.method.grid_nodes import (
    DEPLETION,
    FIELDS,
    K_NODES,
    PER_K,
    RESIDUALS,
    SQUARES,
    UNSEEN,
    add_survey,
    add_zero_estimate,
    forget,
    move_nodes,
    place_nodes,
    take_catches,
)
from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import inlined, kernel, subroutine
from rorqual.kernels.lane_maths import at_least, at_most, exp
from rorqual.kernels.lanes import LANES, Lanes, load, splat, store

_WHOLE, _HEAVIEST, _ROUGH = range(3)  # rows of a sheet's totals

_LARGEST_CELL = 0.004  # a cell with more of the posterior than this is too coarse to trust
_LARGEST_TAIL = 0.004
_MOST_ROUGH = 0.002  # of the posterior, in cells across which the likelihood leaps
_LARGEST_LANE = 0.35  # beyond this, the data fix productivity more finely than its nodes
_LARGEST_STEP = 0.01  # keeps the error under the 1e-4 of K that the Commission asks for
_MOST_MOVES = 6


class Constants(NamedTuple):
    """The algorithm's parameters, as the kernel reads them."""

    productivity: Floats  # Gauss-Legendre nodes, a row of lanes for each sheet
    growth: Floats  # the internal model's growth rate at each node
    quadrature: Floats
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

    @classmethod
    def of(cls, sheets: int) -> "Work":
        return cls(*(np.zeros((sheets, rows * LANES)) for rows in (K_NODES, K_NODES, 3)))


@inlined
def _misfit(sheet: Floats, row: int, per_information: float) -> Lanes:
    """The deviance at the best bias."""
    residuals = load(sheet, row + RESIDUALS)
    return load(sheet, row + SQUARES) - residuals * residuals * per_information


@subroutine
def _accumulate(
    grid: Floats, constants: Constants, information: float, any_zero: bool, work: Work
) -> None:
    """Fill `work` from the nodes."""
    per_information, half_weight = 1.0 / information, 0.5 * constants.data_weight
    variance, best = per_information / constants.data_weight, splat(np.inf)
    for number in range(len(grid)):
        sheet = grid[number]
        for row in range(0, K_NODES * FIELDS, FIELDS):
            best = at_most(_misfit(sheet, row, per_information), best)
    store(work.totals[0], _WHOLE, best)
    least_misfit = work.totals[0, :LANES].min()

    low, high = constants.log_min_bias, constants.log_max_bias
    for number in range(len(grid)):
        sheet, limits, below = grid[number], work.limits[number], work.below[number]
        quadrature = load(constants.quadrature, number)
        gain = constants.slope * load(constants.productivity, number)
        total, heaviest, rough = splat(0.0), splat(0.0), splat(0.0)
        previous, previous_edge = splat(0.0), splat(constants.min_depletion)
        for node in range(K_NODES):
            row = node * FIELDS
            log_bias = load(sheet, row + RESIDUALS) * per_information
            log_fit = -half_weight * (_misfit(sheet, row, per_information) - least_misfit)
            if any_zero or low > -np.inf:
                unseen = constants.data_weight * load(sheet, row + UNSEEN)
                likelihood = by_quadrature(log_bias, variance, unseen, low, high) * exp(log_fit)
            else:
                likelihood = in_closed_form(log_bias, variance, high, log_fit)
            likelihood *= quadrature
            depletion = load(sheet, row + DEPLETION)
            edge = at_most(at_least(depletion, constants.min_depletion), constants.max_depletion)
            cell = 0.5 * (likelihood + previous) * (edge - previous_edge)  # the prior is even in D
            total += cell
            heaviest = at_least(cell, heaviest)
            change = (likelihood - previous) / (likelihood + previous + 1e-300)
            rough += cell * change * change  # about three times the trapezium rule's error
            store(below, node, total)
            size = depletion / load(sheet, row + PER_K)
            store(limits, node, gain * (depletion - constants.protection_level) * size)
            previous, previous_edge = likelihood, edge
        beyond = 0.5 * previous * (constants.max_depletion - previous_edge)
        store(work.totals[number], _WHOLE, total + beyond)
        store(work.totals[number], _HEAVIEST, heaviest)
        store(work.totals[number], _ROUGH, rough)


@inlined
def _lane_weight_below(limit: float, work: Work, sheet: int, lane: int) -> float:
    low, width = 0, K_NODES - 1
    while width > 1:
        half = width // 2
        low += half * (work.limits[sheet, (low + half) * LANES + lane] <= limit)
        width -= half
    under, over = (sheet, low * LANES + lane), (sheet, (low + 1) * LANES + lane)
    share = (limit - work.limits[under]) / (work.limits[over] - work.limits[under])
    share = min(share, 1.0) if share > 0 else 0.0
    return float(work.below[under] + share * (work.below[over] - work.below[under]))


@subroutine
def _weight_below(limit: float, work: Work) -> float:
    total = 0.0
    for sheet in range(len(work.limits)):
        for lane in range(LANES):
            total += _lane_weight_below(limit, work, sheet, lane)
    return total


@subroutine
def _resolves_productivity(limit: float, work: Work) -> bool:
    """Whether no productivity holds much of the posterior, or differs much from its neighbour.

    Precise data make the chance of a lower limit fall from 1 to 0 between two nodes, and the
    quantile then sticks to a node. A step counts by its cube, since gentle ones do no harm.
    """
    total = work.totals[:, :LANES].sum()
    last_weight = last_chance = 0.0
    for sheet in range(len(work.limits)):
        for lane in range(LANES):
            weight = work.totals[sheet, lane] / total
            chance = _lane_weight_below(limit, work, sheet, lane) / max(weight * total, 1e-300)
            step = abs(chance - last_chance) ** 3 * 0.5 * (weight + last_weight)
            if weight > _LARGEST_LANE or (sheet + lane > 0 and step > _LARGEST_STEP):
                return False
            last_weight, last_chance = weight, chance
    return True


@subroutine
def _quantile(probability: float, work: Work) -> float:
    """The limit, or NaN where the nodes in K do not resolve the posterior."""
    total = work.totals[:, :LANES].sum()
    tail = total - work.below[:, -LANES:].sum()
    heaviest, rough = work.totals[:, LANES : 2 * LANES].max(), work.totals[:, 2 * LANES :].sum()
    fine = heaviest < _LARGEST_CELL * total and rough < _MOST_ROUGH * total
    if not (fine and 1e-200 < total < np.inf and tail < _LARGEST_TAIL * (1 - probability) * total):
        return np.nan
    wanted = probability * total
    if _weight_below(0.0, work) >= wanted:
        return 0.0
    low, high = 0.0, work.limits[:, -LANES:].max()
    while high - low > 1e-6 * high:
        middle = 0.5 * (low + high)
        if _weight_below(middle, work) < wanted:
            low = middle
        else:
            high = middle
    return 0.5 * (low + high)


@kernel
def advance_grid(
    grid: Floats,
    years_seen: int,
    constants: Constants,
    catches: Floats,
    survey_years: Integers,
    surveys: Floats,
    work: Work,
) -> float:
    """Bring one replicate's grid up to date, and give its limit; NaN if the grid is too coarse.

    `survey_years` index `catches`. The rows of `surveys` are the estimates, their information (none
    for a zero) and their multipliers. One catch and one estimate at least must be positive. With no
    `years_seen`, the grid is laid out afresh.
    """
    estimates, information, multipliers = surveys[0], surveys[1], surveys[2]
    if years_seen == 0:
        for number in range(len(grid)):
            place_nodes(grid[number], load(constants.growth, number), catches, estimates.max())
    for _ in range(_MOST_MOVES):
        for number in range(len(grid)):
            sheet, growth, year = grid[number], load(constants.growth, number), years_seen
            if years_seen == 0:
                forget(sheet)
            for survey in range((survey_years < years_seen).sum(), survey_years.size):
                if survey_years[survey] >= catches.size:
                    break
                take_catches(sheet, growth, catches[year : survey_years[survey]])
                year = survey_years[survey]
                if estimates[survey] > 0:
                    add_survey(sheet, estimates[survey], information[survey])
                else:
                    add_zero_estimate(sheet, multipliers[survey])
            take_catches(sheet, growth, catches[year:])
        _accumulate(grid, constants, information.sum(), estimates.min() == 0, work)
        limit = _quantile(constants.probability, work)
        if not np.isnan(limit):
            return limit if _resolves_productivity(limit, work) else np.nan
        for number in range(len(grid)):
            move_nodes(grid[number], work.below[number], work.limits[number])
        years_seen = 0
    return np.nan
