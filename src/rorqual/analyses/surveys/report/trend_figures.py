"""Figures of a survey's trend."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtri

from rorqual.analyses.surveys.method.additive import Curve
from rorqual.analyses.surveys.method.ancova import Ancova
from rorqual.analyses.surveys.method.trend import Trend
from rorqual.analyses.surveys.report.series import Z_95, limits_95
from rorqual.results.style import BLUE, GREY, bands, estimates_with_intervals, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RATE = "Animals per unit of effort"


def draw_index(trend: Trend, index: pd.DataFrame, axes: "Axes") -> None:
    """The fitted slope is drawn through the middle of the index, which sets only its height."""
    years, slope = index["year"].to_numpy(), trend.ancova.slope
    span = np.linspace(trend.strata.years[0], trend.strata.years[-1], 61)
    height = np.exp(np.log(index["estimate"]).mean())
    low, middle, high = (
        height * (1 + slope.annual_change(q)) ** (span - years.mean()) for q in (0.025, 0.5, 0.975)
    )
    bands(
        axes, span, middle, (low, high), label="Trend", interval_labels=["95% limits of its slope"]
    )
    bottom, top = limits_95(index)
    estimates_with_intervals(axes, years, index["estimate"], bottom, top, label="Index")
    axes.set_ylim(0, 1.1 * top.max())
    axes.set(xlabel="Year", ylabel=_RATE)


def draw_area(trend: Trend, area: int, axes: "Axes") -> None:
    axes.plot(trend.strata.years, trend.index.by_area[:, area], "o", color=BLUE, clip_on=False)
    axes.set_ylim(0, 1.08 * np.nanmax(trend.index.by_area))
    axes.set(xlabel="Year", ylabel="Adjusted rate")


def draw_residuals(ancova: Ancova, axes: "Axes") -> None:
    axes.plot(ancova.fitted, ancova.residuals, ".", color=BLUE)
    reference_line(axes, y=0)
    axes.set(xlabel="Fitted log rate", ylabel="Residual")


def draw_quantiles(ancova: Ancova, axes: "Axes") -> None:
    count = ancova.residuals.size
    expected = ndtri((np.arange(count) + 0.5) / count)
    axes.plot(expected, expected, "--", color=GREY, linewidth=1)
    axes.plot(expected, np.sort(ancova.residuals), ".", color=BLUE)
    axes.set(xlabel="Normal quantile", ylabel="Residual")


def draw_curve(curve: Curve, name: str, axes: "Axes") -> None:
    margin = Z_95 * curve.se
    bands(axes, curve.at, curve.effect, (curve.effect - margin, curve.effect + margin))
    reference_line(axes, y=0)
    axes.set(xlabel=name, ylabel="Effect on the log rate")
