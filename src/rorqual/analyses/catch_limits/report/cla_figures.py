"""The figures that explain a limit of the Catch Limit Algorithm."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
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

MODEL_CAPTION = (
    "The algorithm's own model, and the surveys with 95% intervals. It allows for survey bias and "
    "gives the surveys little weight, by design: it is a rule, not an assessment."
)


def control_law(result: Contents) -> Figure:
    probability = result.summary["parameters"]["probability"]
    limit = result.summary["limit_before_phase_out"]

    def draw(axes: "Axes") -> None:
        axes.plot(*_curve(result, "control_law"), color=BLUE, label="Posterior")
        reference_line(axes, y=probability, label="Tuning probability")
        axes.vlines(limit, 0, probability, color=ORANGE, linewidth=1)
        axes.plot(limit, probability, "o", color=ORANGE, label="Limit")
        axes.set(xlabel="Catch (whales a year)", ylabel="Probability", ylim=(0, 1.02))

    return Figure(
        draw,
        "The probability that the control law allows no more than each catch. The limit is where "
        f"the curve reaches {probability:g}, or zero if it starts above that.",
    )


def marginals(result: Contents) -> Panels:
    parameters = result.summary["parameters"]

    def draw(quantity: str, label: str, axes: "Axes") -> None:
        bounds = [100 * parameters[f"{end}_{quantity}"] for end in ("min", "max")]
        values, probabilities = _curve(result, quantity)
        axes.plot(bounds, [0, 1], color=GREY, linewidth=1.2, label="Prior")
        axes.plot(100 * values, probabilities, color=BLUE, label="Posterior")
        if quantity == "depletion":
            reference_line(axes, x=100 * parameters["protection_level"], label="Protection")
        axes.set(xlabel=label, ylabel="Probability", ylim=(0, 1.02))

    return Panels(
        [
            Figure(partial(draw, "depletion", "Share of K (%)"), "Share of K"),
            Figure(partial(draw, "productivity", "μ (%)"), "Productivity"),
        ],
        "The probability of each value or less, before and after the surveys are used.",
    )


def trajectory(result: Contents) -> Figure:
    surveys = result.inputs["Surveys"]
    if "Zero estimates" in result.inputs:
        surveys = pd.concat([surveys, result.inputs["Zero estimates"].assign(estimate=0.0)])
    return Figure(partial(draw_trajectory, result.tables["trajectory"], surveys), MODEL_CAPTION)


def catches(result: Contents) -> Figure:
    years = result.tables["trajectory"]["year"]
    caught = result.inputs["Catches"].groupby("year")["catch"].sum().reindex(years[:-1]).fillna(0)

    def draw(axes: "Axes") -> None:
        axes.stairs(caught, years - 0.5, fill=True, color=GREY)
        axes.set_ylabel("Whales caught")
        span_years(axes, years)

    return Figure(draw, "The catches.", height=1.9)


def draw_trajectory(sizes: pd.DataFrame, surveys: pd.DataFrame, axes: "Axes") -> None:
    interval = sizes["q5"], sizes["q95"]
    bands(
        axes,
        sizes["year"],
        sizes["median"],
        interval,
        label="Median",
        interval_labels=["90% interval"],
    )
    tallest = max(interval[1].max(), draw_surveys(surveys, axes))
    axes.set(ylabel="Whales", ylim=(0, 1.05 * tallest))
    span_years(axes, sizes["year"])


def draw_surveys(surveys: pd.DataFrame, axes: "Axes") -> float:
    """Estimates with 95% intervals. Gives the height that shows all but the widest of those."""
    seen, unseen = surveys[surveys["estimate"] > 0], surveys[surveys["estimate"] == 0]
    estimates, spread = seen["estimate"], np.exp(1.96 * seen["cv"])
    low, high = estimates / spread, estimates * spread
    estimates_with_intervals(axes, seen["year"], estimates, low, high, label="Surveys")
    if len(unseen):
        zeros = unseen["year"], unseen["estimate"]
        axes.plot(*zeros, "x", color=ORANGE, clip_on=False, label="None seen")
    return float(np.minimum(high, 3 * estimates).max())


def span_years(axes: "Axes", years: ArrayLike) -> None:
    axes.set(xlabel="Year", xlim=(np.min(years) - 1, np.max(years) + 1))
    axes.locator_params(axis="x", integer=True)


def _curve(result: Contents, quantity: str) -> tuple[pd.Series, pd.Series]:
    curves = result.tables["distributions"]
    own = curves[curves["quantity"] == quantity]
    return own["value"], own["probability_below"]
