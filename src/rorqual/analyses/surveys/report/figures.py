"""The figures of `trend`, `power` and `index`, from their tables."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.surveys.report.series import Z_95, limits_95
from rorqual.analyses.surveys.report.trend_figures import trend_figures
from rorqual.analyses.surveys.report.wording import quantity, true_change
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import (
    BLUE,
    GREY,
    ORANGE,
    PALETTE,
    estimates_with_intervals,
    reference_line,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def figures(result: Contents) -> dict[str, Maker]:
    match result.summary["analysis"]:
        case "power":
            return {"power": _power, "years": _years_needed}
        case "index":
            return {"index": _index, "proportions": _proportions}
    return trend_figures(result)


def _power(result: Contents) -> Figure:
    def draw(axes: "Axes") -> None:
        levels = result.tables["power"].groupby("level")
        for (level, rows), colour in zip(levels, PALETTE, strict=False):
            alarms = result.summary["estimates"][
                quantity("false_alarms", None, rows["level"].max())
            ]
            power = rows.set_index("change")["power"]
            power = pd.concat([power, pd.Series({0.0: alarms["estimate"]})]).sort_index()
            label = f"Level {level:g}"
            axes.plot(
                100 * power.index, 100 * power, "o-", color=colour, label=label, clip_on=False
            )
        reference_line(axes, y=100 * result.summary["target_power"], label="Target")
        axes.set(xlabel="True change a year (%)", ylabel="Power (%)", ylim=(0, 100))

    return Figure(draw, "Power for each true change. The points at zero are the false alarms.")


def _years_needed(result: Contents) -> Panels:
    def draw(tried: pd.DataFrame, axes: "Axes") -> None:
        for (level, rows), colour in zip(tried.groupby("level"), PALETTE, strict=False):
            power, label = 100 * rows["power"], f"Level {level:g}"
            axes.plot(rows["years"], power, ".-", color=colour, label=label, clip_on=False)
        reference_line(axes, y=100 * result.summary["target_power"])
        axes.set(xlabel="Years from the first survey", ylabel="Power (%)", ylim=(0, 100))

    panels = [
        Figure(partial(draw, tried), f"{true_change(tried['change'].max())} a year")
        for _, tried in result.tables["search"].groupby("change")
    ]
    return Panels(panels, "Power as surveys are added. The target is dashed.", share_rows=True)


def _index(result: Contents) -> Figure:
    index, shares = result.tables["index"], result.tables["proportions"]
    is_measured = shares["measured"].notna()

    def draw(axes: "Axes") -> None:
        groups = {"P4 measured": (is_measured, BLUE), "P4 borrowed": (~is_measured, ORANGE)}
        for label, (chosen, colour) in groups.items():
            if len(rows := index[chosen]):
                points = (rows["year"], rows["estimate"], *limits_95(rows))
                estimates_with_intervals(axes, *points, colour=colour, label=label)
        counts = index["estimate"] * shares["used"]
        axes.plot(index["year"], counts, "_", color=GREY, ms=10, mew=1.5, label="Count (N4)")
        axes.set_ylim(bottom=0)
        axes.set(xlabel="Year", ylabel="Abundance")

    return Figure(draw, "Abundance with 95% intervals, and the counts that it is scaled from.")


def _proportions(result: Contents) -> Figure:
    shares = result.tables["proportions"]
    years, measured = shares["year"], shares["measured"]
    factor = np.exp(Z_95 * np.sqrt(np.log1p(shares["measured_cv"] ** 2)))

    def draw(axes: "Axes") -> None:
        points = (years, measured, measured / factor, measured * factor)
        estimates_with_intervals(axes, *points, colour=BLUE, label="Measured")
        axes.plot(years, shares["used"], "D", color=ORANGE, mfc="none", ms=7, label="Used")
        mean = result.summary["estimates"]["mean_proportion"]["estimate"]
        reference_line(axes, y=mean, label="Mean")
        axes.set_ylim(bottom=0)
        axes.set(xlabel="Year", ylabel="Proportion within range")

    return Figure(draw, "Measured proportions with 95% intervals, and those used.")
