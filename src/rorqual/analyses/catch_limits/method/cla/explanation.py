"""The posterior behind a catch limit, in the terms that explain it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.grid import Grid
from rorqual.analyses.catch_limits.method.cla.internal_model import trajectories
from rorqual.analyses.catch_limits.method.cla.posterior import control_law
from rorqual.analyses.catch_limits.method.cla.tuning import GROWTH_PER_PRODUCTIVITY, Tuning
from rorqual.estimation.levels import LEVELS
from rorqual.kernels.arrays import Floats, Integers

_TRAJECTORIES = 2000
_CURVE_POINTS = 80


@dataclass(frozen=True, eq=False)
class Explanation:
    """Curves are pairs of values and the posterior probability at or below each."""

    quantiles: dict[str, dict[str, float]]  # by quantity and statistic
    limit_curve: tuple[Floats, Floats]
    depletion_curve: tuple[Floats, Floats]
    productivity_curve: tuple[Floats, Floats]
    years: Integers
    sizes: Floats  # of equally likely trajectories, by trajectory and year


def explain(grid: Grid, data: StockData, tuning: Tuning) -> Explanation:
    law, depletion = control_law(grid, tuning), grid.distribution(grid.depletion)
    distributions = {
        "depletion": depletion,
        "abundance": grid.distribution(grid.abundance),
        "K": grid.distribution(grid.K),
        "control_law": law,
    }
    quantiles = {
        quantity: {name: distribution.quantile(p) for name, p in LEVELS.items()}
        for quantity, distribution in distributions.items()
    }
    row_weights = grid.weights.sum(1)
    productivities = np.r_[
        tuning.min_productivity, grid.productivity[:, 0], tuning.max_productivity
    ]
    gathered = np.r_[0, row_weights.cumsum() - row_weights / 2, 1]
    quantiles["productivity"] = {
        name: float(np.interp(p, gathered, productivities)) for name, p in LEVELS.items()
    }
    marked = max(tuning.probability, law.probability_below(0.0))
    widest = law.quantile(np.clip((1 + marked) / 2, 0.9, 0.9999))
    limits = np.linspace(0, widest or 1.0, _CURVE_POINTS)
    depletions = np.linspace(0, 1, _CURVE_POINTS + 21)
    return Explanation(
        quantiles,
        (limits, np.array([law.probability_below(limit) for limit in limits])),
        (depletions, np.array([depletion.probability_below(value) for value in depletions])),
        (productivities, gathered),
        *_likely_trajectories(grid, data),
    )


def _likely_trajectories(grid: Grid, data: StockData) -> tuple[Integers, Floats]:
    """Those of nodes picked at even steps through the probability, so that no seed is needed."""
    steps = (np.arange(_TRAJECTORIES) + 0.5) / _TRAJECTORIES
    picked = np.searchsorted(grid.weights.cumsum(), steps)
    rows, nodes = np.unravel_index(picked, grid.weights.shape)
    catches = data.history
    first_catch = data.year - catches.size
    years = np.arange(min(first_catch, data.all_survey_years.min()), data.year + 1)
    rates = GROWTH_PER_PRODUCTIVITY * grid.productivity[rows, 0]
    deficits = expit(-grid.log_odds[rows, nodes])[:, None]
    return years, trajectories(rates, deficits, catches, years - first_catch)[1][:, 0]
