"""The Catch Limit Algorithm on a grid in (productivity, K) that is advanced as data arrive.

Each node keeps its size and three sums over the surveys, so the work for a limit does not grow with
the length of the history. Only when the posterior has narrowed to a few cells are the nodes moved
and the history replayed. A grid has a sheet for each `LANES` productivities.
"""

from typing import NamedTuple

import numpy as np

from rorqual.analyses.trials.method.grid_nodes import (
    FIELDS,
    add_survey,
    add_zero_estimate,
    forget,
    move_nodes,
    place_nodes,
    take_catches,
)
from rorqual.analyses.trials.method.grid_posterior import (
    Constants,
    Work,
    accumulate,
    quantile,
    unresolved_productivity,
)
from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.jit import kernel, subroutine
from rorqual.kernels.lanes import LANES, Lanes, load

_MOST_MOVES = 6
_PART = 32 * FIELDS * LANES  # of a sheet: what stays in the nearest cache through a long replay


class Grids(NamedTuple):
    """Grids of one shape. The first axis of each array is the replicate."""

    nodes: Floats  # by sheet
    lanes: Floats  # a row of productivities, and one of their quadrature weights
    years_seen: Integers  # with none, the nodes are laid out afresh


class Data(NamedTuple):
    """By replicate. One catch and one estimate at least must be positive in each."""

    catches: Floats
    survey_years: Integers  # places in the catches, the same for all
    estimates: Floats
    information: Floats  # none for a zero estimate
    multipliers: Floats


@subroutine
def _catch_up(sheet: Floats, growth: Lanes, years_seen: int, data: Data, replicate: int) -> None:
    catches, years = data.catches[replicate], data.survey_years
    first, last = (years < years_seen).sum(), (years < catches.size).sum()
    for start in range(0, sheet.size, _PART):
        part, year = sheet[start : start + _PART], years_seen
        if years_seen == 0:
            forget(part)
        for survey in range(first, last):
            take_catches(part, growth, catches, year, years[survey])
            year, estimate = years[survey], data.estimates[replicate, survey]
            if estimate > 0:
                add_survey(part, estimate, data.information[replicate, survey])
            else:
                add_zero_estimate(part, data.multipliers[replicate, survey])
        take_catches(part, growth, catches, year, catches.size)


@subroutine
def _limit(
    grids: Grids, replicate: int, constants: Constants, data: Data, guess: float, work: Work
) -> float:
    """NaN if moving the nodes in K does not resolve the posterior."""
    grid, lanes, years_seen = (
        grids.nodes[replicate],
        grids.lanes[replicate],
        grids.years_seen[replicate],
    )
    estimates, information = data.estimates[replicate], data.information[replicate].sum()
    for move in range(_MOST_MOVES):
        for number in range(len(grid)):
            growth = constants.growth_per_productivity * load(lanes[0], number)
            if move:
                move_nodes(grid[number], work.below[number], work.limits[number])
            elif not years_seen:
                place_nodes(grid[number], growth, data.catches[replicate], estimates.max())
            _catch_up(grid[number], growth, 0 if move else years_seen, data, replicate)
        accumulate(grid, lanes, constants, information, estimates.min() == 0, work)
        limit = quantile(constants.probability, guess, work)
        if not np.isnan(limit):
            return limit
    return np.nan


@kernel
def advance_grids(
    grids: Grids,
    replicates: Integers,
    constants: Constants,
    data: Data,
    work: Work,
    limits: Floats,
    trouble: Floats,
) -> None:
    """Bring these replicates' grids up to date, and replace their last `limits` by the new.

    A grid that is too coarse gives NaN and, in `trouble`, any productivity that it cannot resolve.
    """
    for replicate in replicates:
        limit = np.nan
        for _ in range(2 if grids.years_seen[replicate] else 1):  # the stock may outgrow old nodes
            if np.isnan(limit):
                limit = _limit(grids, replicate, constants, data, limits[replicate], work)
                grids.years_seen[replicate] = 0
        limits[replicate] = np.nan
        if not np.isnan(limit):
            unresolved = unresolved_productivity(limit, grids.lanes[replicate, 0], work)
            if np.isnan(unresolved):
                limits[replicate], grids.years_seen[replicate] = limit, data.catches.shape[1]
            else:
                trouble[replicate] = unresolved
