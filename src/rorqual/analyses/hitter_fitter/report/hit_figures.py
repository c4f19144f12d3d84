"""The trajectories through an abundance, and how they depend on MSYR."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.report.bands import USUAL_LEVEL
from rorqual.analyses.assessment.report.labels import is_percentage, label_of
from rorqual.analyses.assessment.report.trajectory import (
    Points,
    about_points,
    ceiling,
    draw_steps,
    survey_points,
)
from rorqual.analyses.hitter_fitter.report.shared import NEG_LOG_LIK_LABEL
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.style import BLUE, GREY, INK, PALETTE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_NAMED = 8  # lines in the legend, and columns of the full table


def as_rate(msyr: float) -> str:
    return f"{100 * msyr:.6g}%"


def trajectories_figure(result: Contents) -> Figure:
    fit = result.tables.get("data")
    surveys = [] if fit is None else survey_points(fit, USUAL_LEVEL, None)
    caption = "The stock at the start of each year, for each MSYR."
    if result.summary["target"]["component"] == "1+":
        caption += " The cross marks the abundance hit."
    if result.tables["hits"]["root"].max() > 1:
        caption += " Broken lines are the larger roots."
    return Figure(partial(_draw, result, surveys), caption + about_points(surveys, USUAL_LEVEL))


def draw_component(result: Contents, column: str, axes: "Axes") -> None:
    table = result.tables["trajectories"]
    rates = table["msyr"].unique().tolist()
    are_few = len(rates) <= MOST_NAMED
    for _, line in table.groupby(["msyr", "root"], sort=False):
        rate, is_smallest = line["msyr"].iloc[0], line["root"].iloc[0] == 1
        place, dashes = rates.index(rate), "-" if is_smallest else "--"
        x, y = line["year"], line[column]
        if are_few or rate in (rates[0], rates[-1]):
            colour, label = (
                PALETTE[place if are_few else place > 0],
                as_rate(rate) * int(is_smallest),
            )
            axes.plot(x, y, linestyle=dashes, color=colour, zorder=3, label=label or None)
        else:
            axes.plot(x, y, linestyle=dashes, color=GREY, linewidth=0.5)
    axes.set_xlabel("Year")


def _draw(result: Contents, surveys: list[Points], axes: "Axes") -> None:
    table, target = result.tables["trajectories"], result.summary["target"]
    draw_component(result, "abundance", axes)
    draw_steps(axes, table.drop_duplicates("year"), "catch", "Catch")
    for points in surveys:
        points._replace(label="").draw(axes, GREY)
    if target["component"] == "1+":
        axes.plot(target["year"], target["abundance"], "x", color=INK, ms=8, mew=1.6, zorder=6)
    axes.set(ylabel="Whales", ylim=(0, ceiling(table["abundance"].max(), surveys)))


def against_msyr_figure(result: Contents) -> Panels:
    table, year = result.tables["hits"], result.summary["year"]
    titles = {
        "K": label_of("K"),
        "depletion": f"{label_of('depletion')} in {year} (%)",
        "replacement_yield": f"{label_of('replacement_yield')} in {year}",
        "neg_log_lik": NEG_LOG_LIK_LABEL,
    }
    panels = [
        Figure(partial(_draw_against_msyr, table, name), title)
        for name, title in titles.items()
        if name in table and np.isfinite(table[name].to_numpy(float)).any()
    ]
    return Panels(panels, "How the answer depends on MSYR.")


def _draw_against_msyr(table: pd.DataFrame, name: str, axes: "Axes") -> None:
    x, y = 100 * table["msyr"], table[name] * (100 if is_percentage(name) else 1)
    smallest = table["root"] == 1
    axes.plot(x[smallest], y[smallest], "o-" if smallest.sum() <= 20 else "-", color=BLUE)
    if not smallest.all():
        axes.plot(x[~smallest], y[~smallest], "o", color=BLUE, mfc="white", label="Larger roots")
    axes.set_xlabel("MSYR (%)")
