"""The catch limit: a quantile of the control law under the posterior."""

from dataclasses import dataclass

import numpy as np

from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.grid import Distribution, Grid, posterior_grid
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning

_GRIDS = ((24, 96), (48, 192), (96, 384), (192, 768), (384, 1536))  # productivities by depletions


@dataclass(frozen=True, eq=False)
class CatchLimit:
    """A limit before any adjustment. With no positive estimate it is zero, and has no grid."""

    limit: float
    protected_probability: float = np.nan  # that depletion is at or below the protection level
    error: float = 0.0  # whales: the change in the limit when the grid was last doubled
    converged: bool = True
    grid: Grid | None = None


def catch_limit(data: StockData, tuning: Tuning) -> CatchLimit:
    """Double the grid until the limit, and the probability that decides if it is zero, settle."""
    if not data.estimates.size:
        return CatchLimit(0.0)
    limit = protected = np.inf
    for rows, nodes in _GRIDS:
        last_limit, last_protected = limit, protected
        grid = posterior_grid(data, tuning, rows, nodes)
        law = control_law(grid, tuning)
        protected = law.probability_below(0.0)
        limit = law.quantile(tuning.probability) if protected < tuning.probability else 0.0
        error = abs(limit - last_limit)
        tolerance = 1e-4 * limit + 1e-8 * data.estimates.min()
        converged = bool(error <= tolerance and abs(protected - last_protected) <= 1e-4)
        if converged:
            break
    return CatchLimit(limit, protected, error, converged, grid)


def control_law(grid: Grid, tuning: Tuning) -> Distribution:
    """The posterior of slope × mu × (D - protection level) × P. Values below zero mean no catch."""
    surplus = (grid.depletion - tuning.protection_level) * grid.abundance
    return grid.distribution(surplus, tuning.slope * grid.productivity)
