"""How well assessments that lacked the latest surveys would have predicted them."""

from collections.abc import Iterator, Sequence
from math import nan
from typing import NamedTuple

import numpy as np
from scipy import special

from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.survey_series import SurveySeries
from rorqual.analyses.assessment.method.trajectories import Trajectories
from rorqual.kernels.arrays import Floats, PerDraw

FEWEST_FOR_SHAPE = 5  # residuals, for the tests of autocorrelation and normality

_LEAST_STEP = 0.1  # in JABBA's adjusted MASE
_FURTHEST = 1e-12  # in probability: about seven standard deviations


class Prediction(NamedTuple):
    """One survey as foreseen by a run that knew its series only up to the one before."""

    data: str
    year: int
    observed: float
    previous: float
    predicted: float
    residual: float  # one step ahead: standard normal if the model is right


def predictions(
    full: StockModel, shortened: StockModel, trajectories: Trajectories, year: int
) -> Iterator[Prediction]:
    """Of the surveys of `year`, from the posterior of a run without them."""
    for name, known in shortened.surveys.items():
        series = full.surveys[name]
        bias = known.predicted(trajectories)[0] / trajectories.size(
            known.component, int(known.years[0])
        )
        extra = series.additional_cv
        variance = (trajectories.parameters[extra] if isinstance(extra, str) else extra) ** 2
        if known.integrates_bias:
            variance = variance + known.log_bias(trajectories)[1] ** 2
        for place in np.flatnonzero(series.years == year):
            expected = bias * trajectories.size(series.component, year)
            yield Prediction(
                name,
                year,
                float(series.estimates[place]),
                float(known.estimates[-1]),
                float(np.median(expected)),
                _residual_of(series, int(place), expected, variance),
            )


def _residual_of(series: SurveySeries, place: int, expected: Floats, variance: PerDraw) -> float:
    observed, sd = series.estimates[place], np.sqrt(series.sd[place] ** 2 + variance)
    with np.errstate(divide="ignore"):
        normal = series.distribution == "normal"
        return one_step_residual(observed - expected if normal else np.log(observed / expected), sd)


def one_step_residual(errors: Floats, sd: PerDraw) -> float:
    """The normal score of an observation among the draws' predictions, as in SPiCT."""
    below = special.ndtr(errors / sd).mean()
    return float(special.ndtri(np.clip(below, _FURTHEST, 1 - _FURTHEST)))


def mase(found: Sequence[Prediction], *, adjusted: bool = False) -> float:
    """The mean absolute error over that of predicting no change, on the log scale."""
    observed, previous, predicted = np.array([one[2:5] for one in found]).T
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = np.maximum(np.abs(np.log(observed / previous)), _LEAST_STEP * adjusted)
        return float(np.abs(np.log(observed / predicted)).mean() / steps.mean())


def residual_tests(residuals: Floats) -> dict[str, float]:
    """The p-values of SPiCT's tests, for residuals in order of time; NaN with too few."""
    from scipy import stats

    count = residuals.size
    found = dict.fromkeys(("bias", "autocorrelation", "normality"), nan)
    if count > 1 and np.ptp(residuals) > 0:
        found["bias"] = float(stats.ttest_1samp(residuals, 0).pvalue)
        if count >= FEWEST_FOR_SHAPE:
            centred = residuals - residuals.mean()
            lagged = (centred[1:] * centred[:-1]).sum() / (centred**2).sum()
            ljung_box = count * (count + 2) * lagged**2 / (count - 1)
            found["autocorrelation"] = float(special.chdtrc(1, ljung_box))
            found["normality"] = float(stats.shapiro(residuals).pvalue)
    return found


def surprise(residuals: Floats) -> float:
    """The chance of standard normal residuals as large, or as steadily to one side.

    An additional CV that a misfit has inflated shrinks them all, so the side is judged by their own
    scatter too, unless they are small in any case.
    """
    count, squares = residuals.size, (residuals**2).sum()
    size, side = special.chdtrc(count, squares), special.chdtrc(1, residuals.sum() ** 2 / count)
    if count > 1 and squares > count and np.ptp(residuals) > 0:
        t = residuals.mean() / residuals.std(ddof=1) * count**0.5
        side = min(side, 2 * special.stdtr(count - 1, -abs(t)))
    return float(min(2 * min(size, side), 1))
