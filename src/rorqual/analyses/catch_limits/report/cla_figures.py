"""The figures that explain a limit of the Catch Limit Algorithm."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.catch_limits.method.cla.data import StockData
from rorqual.analyses.catch_limits.method.cla.explanation import Explanation
from rorqual.analyses.catch_limits.method.cla.tuning import Tuning
from rorqual.kernels.arrays import Floats
from rorqual.results.style import (
    BLUE,
    GREY,
    ORANGE,
    bands,
    estimates_with_intervals,
    reference_line,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_control_law(explanation: Explanation, tuning: Tuning, limit: float, axes: "Axes") -> None:
    catches, probabilities = explanation.limit_curve
    axes.plot(catches, probabilities, color=BLUE, label="Posterior")
    reference_line(axes, y=tuning.probability, label="Tuning probability")
    axes.vlines(limit, 0, tuning.probability, color=ORANGE, linewidth=1)
    axes.plot(limit, tuning.probability, "o", color=ORANGE, label="Limit")
    axes.set(xlabel="Catch (whales a year)", ylabel="Probability", ylim=(0, 1.02))


def draw_depletion(explanation: Explanation, tuning: Tuning, axes: "Axes") -> None:
    _draw_marginal(axes, explanation.depletion_curve, tuning.min_depletion, tuning.max_depletion)
    reference_line(axes, x=tuning.protection_level, label="Protection")
    axes.set_xlabel("Abundance / K")


def draw_productivity(explanation: Explanation, tuning: Tuning, axes: "Axes") -> None:
    bounds = tuning.min_productivity, tuning.max_productivity
    _draw_marginal(axes, explanation.productivity_curve, *bounds)
    axes.set_xlabel("μ")


def _draw_marginal(axes: "Axes", curve: tuple[Floats, Floats], low: float, high: float) -> None:
    axes.plot([low, high], [0, 1], color=GREY, linewidth=1.2, label="Prior")
    axes.plot(*curve, color=BLUE, label="Posterior")
    axes.set(ylabel="Probability", ylim=(0, 1.02))


def draw_trajectory(trajectory: pd.DataFrame, data: StockData, axes: "Axes") -> None:
    interval = trajectory["q5"], trajectory["q95"]
    years, median = trajectory["year"], trajectory["median"]
    bands(axes, years, median, interval, label="Median", interval_labels=["90% interval"])
    spread = np.exp(1.96 * data.log_sds)
    low, high = data.estimates / spread, data.estimates * spread
    estimates_with_intervals(axes, data.survey_years, data.estimates, low, high, label="Surveys")
    if data.zero_years.size:
        zeros = np.zeros(data.zero_years.size)
        axes.plot(data.zero_years, zeros, "x", color=ORANGE, clip_on=False, label="None seen")
    tallest = max(interval[1].max(), np.minimum(high, 3 * data.estimates).max())
    axes.set(ylabel="Whales", ylim=(0, 1.05 * tallest))
    _span_years(axes, trajectory)


def draw_catches(data: StockData, trajectory: pd.DataFrame, axes: "Axes") -> None:
    edges = np.arange(data.year - data.history.size, data.year + 1) - 0.5
    axes.stairs(data.history, edges, fill=True, color=GREY)
    axes.set_ylabel("Whales caught")
    _span_years(axes, trajectory)


def _span_years(axes: "Axes", trajectory: pd.DataFrame) -> None:
    axes.set(xlabel="Year", xlim=(trajectory["year"].min() - 1, trajectory["year"].max() + 1))
    axes.locator_params(axis="x", integer=True)
