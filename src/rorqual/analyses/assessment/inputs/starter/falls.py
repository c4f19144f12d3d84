"""What the surveys alone say of a fall, before any model is fitted.

The bar is low: a scenario that the data do not need is soon told by its evidence.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rorqual.tables.surveys import Surveys

_SUDDEN, _GRADUAL = 2.0, 1.5  # standard errors that a fall must reach
_RIVAL = 1.0  # in chi-square: an account that fits worse than the other by more is not suggested


class _Fall(NamedTuple):
    misfit: float  # chi-square
    score: float  # in standard errors
    first_year: int
    last_year: int


class Falls(NamedTuple):
    """The two surveys around a sudden fall, and the first and last of a gradual one."""

    sudden: tuple[int, int] | None
    gradual: tuple[int, int] | None


def falls_in(series: Iterable[Surveys]) -> Falls:
    """The clearest of each kind in any series, unless the other kind describes that one better."""
    sudden, gradual = [], []
    for surveys in series:
        years = np.unique(surveys.years).tolist()
        if len(years) < 3:
            continue
        step = min(_fall(surveys, surveys.years > a, a, b) for a, b in pairwise(years))
        slope = min(
            _fall(surveys, np.maximum(surveys.years - turn, 0), turn, years[-1])
            for turn in years[: max(len(years) - 2, 1)]
        )
        sudden += [step] * (step.score > _SUDDEN and step.misfit < slope.misfit + _RIVAL)
        gradual += [slope] * (slope.score > _GRADUAL and slope.misfit < step.misfit + _RIVAL)
    clearest = (
        max(found, key=lambda fall: fall.score)[2:] if found else None
        for found in (sudden, gradual)
    )
    return Falls(*clearest)


def _fall(surveys: Surveys, shape: NDArray[Any], first_year: int, last_year: int) -> _Fall:
    """A fall of this shape, in a stock that is otherwise level or, if that fits better, growing."""
    weights, years = 1 / surveys.log_se(), surveys.years
    is_step = shape.dtype == np.bool_
    growth = years - first_year if is_step else np.minimum(years - first_year, 0)
    design = np.column_stack([shape, np.ones(years.size), growth]) * weights[:, None]
    logs = np.log(surveys.estimates) * weights
    if np.linalg.lstsq(design, logs, rcond=None)[0][2] <= 1e-9:
        design = design[:, :2]
    covariance = np.linalg.pinv(design.T @ design)
    found = covariance @ design.T @ logs
    score = -found[0] / covariance[0, 0] ** 0.5
    misfit = ((logs - design @ found) ** 2).sum() if score > 0 else np.inf
    return _Fall(float(misfit), float(score), first_year, last_year)
