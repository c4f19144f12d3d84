"""The Catch Limit Algorithm as a rule under trial."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import ClassVar

import numpy as np

from rorqual.analyses.catch_limits.method.cla.adjustments import phase_out
from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.posterior import catch_limit
from rorqual.analyses.catch_limits.method.cla.tuning import GROWTH_PER_PRODUCTIVITY, Tuning
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.analyses.trials.method.grid_kernel import Data, Grids, advance_grids
from rorqual.analyses.trials.method.grid_nodes import FIELDS
from rorqual.analyses.trials.method.grid_posterior import TOTALS, Constants, Work
from rorqual.analyses.trials.method.rules import Evidence
from rorqual.kernels.arrays import Floats, Integers, aligned_table
from rorqual.kernels.lanes import LANES

# Productivities by values of K. From the second on, the former crowd where the last shape failed.
_SHAPES = ((16, 320), (16, 320), (32, 320), (64, 480), (128, 480))
_FOCUS, _NO_FOCUS = 0.07, 1e4  # the width of that crowd, over the range of productivity
_gauss_legendre = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True)
class Cla:
    """A limit every cycle, phased out year by year as its last survey ages."""

    tuning: Tuning = field(default_factory=Tuning)
    is_costly: ClassVar[bool] = True
    uses_this_years_survey: ClassVar[bool] = False

    @property
    def cycle_years(self) -> int:
        return self.tuning.cycle_years

    def start(self) -> Callable[[Evidence], Floats]:
        return Assessor(self.tuning).limits

    def standing(self, years_since_survey: Integers, /) -> Floats:
        return phase_out(years_since_survey, self.tuning)


class Assessor:
    """Keeps a grid for each replicate from one assessment to the next.

    One that proves too coarse gives way to the next shape, and the last to `single_limit`.
    """

    def __init__(self, tuning: Tuning) -> None:
        self._tuning, self._constants = tuning, _constants(tuning)
        self._kept: dict[int, tuple[Grids, Work]] = {}  # by the place of their shape
        self._shapes, self._limits = np.zeros(0, dtype=np.int64), np.zeros(0)
        self._trouble, self._estimates = np.zeros(0), np.zeros((0, 0))

    def limits(self, evidence: Evidence) -> Floats:
        """The limits before phase-out. The evidence must extend that of the last call."""
        catches = evidence.catches.copy()
        uncaught = catches.max(axis=1) == 0
        catches[uncaught, -1] = 1.0  # the algorithm's own device for a stock never hunted
        known = evidence.surveys
        data = Data(
            catches,
            known.years - evidence.catch_years[0],
            *(
                np.array(each, order="C")
                for each in (known.estimates, known.information, known.multipliers)
            ),
        )
        self._forget_outdated(data)
        is_seen = (data.estimates > 0).any(axis=1)
        self._limits[~is_seen] = 0.0
        failed = np.zeros(0, dtype=np.int64)
        for shape in range(len(_SHAPES)):
            self._shapes[failed] = shape
            failed = self._advance(shape, np.flatnonzero(is_seen & (self._shapes == shape)), data)
        for row in failed.tolist():
            self._limits[row] = single_limit(evidence, row, self._tuning)
        for grids, _ in self._kept.values():
            grids.years_seen[uncaught] = 0
        return self._limits.copy()

    def _forget_outdated(self, data: Data) -> None:
        count, counted = len(data.catches), self._estimates.shape[1]
        if not self._shapes.size:
            self._shapes, self._limits = np.zeros(count, dtype=np.int64), np.zeros(count)
            self._trouble, self._estimates = np.full(count, np.nan), np.zeros((count, 0))
        # A later survey may join a period that was counted, or be of a year that has passed.
        has_changed = (self._estimates != data.estimates[:, :counted]).any(axis=1)
        earliest = data.survey_years[counted:].min(initial=data.catches.shape[1])
        for grids, _ in self._kept.values():
            grids.years_seen[has_changed | (earliest < grids.years_seen)] = 0
        self._estimates = data.estimates

    def _advance(self, shape: int, rows: Integers, data: Data) -> Integers:
        """The rows for which this shape is too coarse."""
        if not rows.size:
            return rows
        if shape not in self._kept:
            self._kept[shape] = _room(*_SHAPES[shape], len(self._limits))
        grids, work = self._kept[shape]
        fresh = rows[grids.years_seen[rows] == 0]
        if fresh.size:
            grids.lanes[fresh] = _lanes(self._tuning, _SHAPES[shape][0], self._trouble[fresh])
        advance_grids(grids, rows, self._constants, data, work, self._limits, self._trouble)
        return rows[np.isnan(self._limits[rows])]


def _room(productivities: int, K_nodes: int, replicates: int) -> tuple[Grids, Work]:
    sheets, size = productivities // LANES, K_nodes * LANES
    grids = Grids(
        aligned_table(replicates, sheets, FIELDS * size),
        np.empty((replicates, 2, productivities)),
        np.zeros(replicates, dtype=np.int64),
    )
    return grids, Work(*(aligned_table(sheets, each) for each in (size, size, TOTALS * LANES)))


def _lanes(tuning: Tuning, count: int, trouble: Floats) -> Floats:
    """Gauss-Legendre nodes and weights, crowded by a sinh map about any productivity in trouble."""
    nodes, weights = _gauss_legendre(count)
    low, span = tuning.min_productivity, tuning.max_productivity - tuning.min_productivity
    is_plain = np.isnan(trouble)[:, None] | (span == 0)
    centre = np.where(is_plain, low, trouble[:, None])
    width = np.where(is_plain, _NO_FOCUS, _FOCUS) * (span or 1.0)
    first, last = np.arcsinh((low - centre) / width), np.arcsinh((low + span - centre) / width)
    angles = first + (last - first) * (nodes + 1) / 2
    return np.stack([centre + width * np.sinh(angles), weights * np.cosh(angles)], axis=1)


def _constants(tuning: Tuning) -> Constants:
    return Constants(
        float(GROWTH_PER_PRODUCTIVITY),
        float(tuning.data_weight),
        float(np.log(tuning.min_bias)) if tuning.min_bias > 0 else -np.inf,
        float(np.log(tuning.max_bias)),
        float(tuning.min_depletion),
        float(tuning.max_depletion),
        float(tuning.protection_level),
        float(tuning.slope),
        float(tuning.probability),
    )


def single_limit(evidence: Evidence, row: int, tuning: Tuning) -> float:
    """One replicate's limit before phase-out, as `rorqual limit` computes it."""
    years, *values = evidence.surveys
    surveys = Series(years, *(each[row] for each in values))
    data = StockData.of_series(evidence.year, evidence.catch_years, evidence.catches[row], surveys)
    return catch_limit(data, tuning).limit
