"""The Catch Limit Algorithm as a rule under trial."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from math import isnan
from typing import ClassVar

import numpy as np

from rorqual.analyses.catch_limits.method.cla.adjustments import phase_out
from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.posterior import catch_limit
from rorqual.analyses.catch_limits.method.cla.tuning import GROWTH_PER_PRODUCTIVITY, Tuning
from rorqual.analyses.catch_limits.method.series import Series
from rorqual.analyses.trials.method.grid_kernel import Constants, Work, advance_grid
from rorqual.analyses.trials.method.grid_nodes import SHEET_SIZE
from rorqual.analyses.trials.method.rules import Evidence
from rorqual.kernels.arrays import Floats, Integers
from rorqual.kernels.lanes import LANES

_SHEETS = [productivities // LANES for productivities in (16, 32, 64, 128)]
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


@dataclass
class _Grid:
    nodes: Floats
    years_seen: int = 0
    surveys_seen: int = 0


class Assessor:
    """Keeps a grid for each replicate from one assessment to the next.

    One that proves too coarse gives way to a finer one, and the finest to `single_limit`.
    """

    def __init__(self, tuning: Tuning) -> None:
        self._tuning = tuning
        self._tools = {sheets: (_constants(tuning, sheets), Work.of(sheets)) for sheets in _SHEETS}
        self._grids: dict[int, _Grid] = {}
        self._surveys = np.zeros((0, 0))

    def limits(self, evidence: Evidence) -> Floats:
        """The limits before phase-out. The evidence must extend that of the last call."""
        catches = evidence.catches.copy()
        uncaught = catches.max(axis=1) == 0
        catches[uncaught, -1] = 1.0  # the algorithm's own device for a stock never hunted
        known = evidence.surveys
        positive = known.estimates > 0
        surveys = np.stack([known.estimates, known.information, known.multipliers], axis=1)
        if not np.array_equal(self._surveys, surveys[:, 0, : self._surveys.shape[1]]):
            self._grids.clear()  # a later survey has joined a period that was already counted
        self._surveys, survey_years = known.estimates, known.years - evidence.catch_years[0]
        surveys = np.ascontiguousarray(surveys)
        limits = np.zeros(len(catches))
        for row in np.flatnonzero(positive.any(axis=1)).tolist():
            limit = self._on_a_grid(row, catches[row], survey_years, surveys[row])
            limits[row] = single_limit(evidence, row, self._tuning) if isnan(limit) else limit
            if uncaught[row]:
                self._grids.pop(row, None)
        return limits

    def _on_a_grid(
        self, row: int, catches: Floats, survey_years: Integers, surveys: Floats
    ) -> float:
        kept = self._grids.pop(row, None)
        fewest = 1 if kept is None else len(kept.nodes)
        if kept is not None and (survey_years[kept.surveys_seen :] < kept.years_seen).any():
            kept = None  # a survey was reported late, for a year that the grid has passed
        fresh = (_Grid(np.empty((sheets, SHEET_SIZE))) for sheets in _SHEETS if sheets >= fewest)
        for grid in chain([] if kept is None else [kept], fresh):
            constants, work = self._tools[len(grid.nodes)]
            limit = advance_grid(
                grid.nodes, grid.years_seen, constants, catches, survey_years, surveys, work
            )
            if not isnan(limit):
                self._grids[row] = _Grid(grid.nodes, catches.size, survey_years.size)
                break
        return limit


def _constants(tuning: Tuning, sheets: int) -> Constants:
    nodes, weights = _gauss_legendre(sheets * LANES)
    productivity = np.interp(nodes, [-1, 1], [tuning.min_productivity, tuning.max_productivity])
    return Constants(
        productivity,
        GROWTH_PER_PRODUCTIVITY * productivity,
        weights,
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
