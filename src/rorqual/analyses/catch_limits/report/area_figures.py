"""The figures of a limit by area."""

from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from rorqual.analyses.catch_limits.report.cla_figures import MODEL_CAPTION, draw_trajectory
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.style import BLUE, GREY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PANELS = 24


def limits(result: Contents) -> Panels:
    table = result.tables["limits"]
    tallest = table["limit_before_phase_out"].max() or 1.0

    def draw(own: pd.DataFrame, axes: "Axes") -> None:
        before = own["limit_before_phase_out"]
        axes.bar(own["year"], before, color=GREY, alpha=0.35, label="Unadjusted")
        axes.bar(own["year"], own["limit"], color=BLUE, label="Limit")
        axes.set(xlabel="Year", ylabel="Whales", ylim=(0, 1.05 * tallest))
        axes.locator_params(axis="x", integer=True, nbins=4)

    panels = [
        Figure(partial(draw, own), str(name)) for name, own in table.groupby("area", sort=False)
    ]
    return Panels(
        panels[:_MOST_PANELS],
        "Each Small Area's limit by year, and what phase-out, the sex ratio, other deaths and "
        f"capping took from it.{_cut_short(len(panels))}",
    )


def trajectory(result: Contents) -> Panels:
    areas = result.summary["areas"]
    panels = [
        Figure(partial(draw_trajectory, own, pd.DataFrame(areas[name]["surveys"])), str(name))
        for name, own in result.tables["trajectory"].groupby("area", sort=False)
    ]
    return Panels(panels[:_MOST_PANELS], MODEL_CAPTION + _cut_short(len(panels)))


def _cut_short(count: int) -> str:
    return f" Only the first {_MOST_PANELS} areas are drawn." * (count > _MOST_PANELS)
