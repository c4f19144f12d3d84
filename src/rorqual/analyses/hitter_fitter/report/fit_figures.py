"""The best-fitting stock through time, and the profiles of its likelihood."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from rorqual.analyses.assessment.report.bands import USUAL_LEVEL
from rorqual.analyses.assessment.report.labels import is_percentage
from rorqual.analyses.assessment.report.trajectory import (
    about_points,
    draw_surroundings,
    in_legend,
    survey_points,
)
from rorqual.estimation.profiles import RISES
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.style import BLUE, GREY, PALETTE, bands

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PROFILES_DRAWN = 12
_HIGHEST_RISE = 2.5
_RISE = "Rise in −ln L"


def trajectory_figure(result: Contents) -> Figure:
    table = result.tables["trajectory"]
    surveys = survey_points(result.tables["fit"], USUAL_LEVEL, table.set_index("year")["abundance"])
    band = [(table["q5"], table["q95"])] if "q5" in table else []

    def draw(axes: "Axes") -> None:
        bands(axes, table["year"], table["abundance"], *band, label="Abundance")
        best = table["abundance"].max()
        draw_surroundings(
            axes, table, min(table.get("q95", table["abundance"]).max(), 1.6 * best), surveys
        )

    caption = "The best-fitting stock at the start of each year"
    caption += ", with its 90% bootstrap interval." if band else "."
    return Figure(draw, caption + about_points(surveys, USUAL_LEVEL))


def draw_component(result: Contents, name: str, axes: "Axes") -> None:
    table = result.tables["trajectory"]
    band = [(table[f"{name}_q5"], table[f"{name}_q95"])] if "q5" in table else []
    bands(axes, table["year"], table[name], *band)
    axes.set_xlabel("Year")


def profiles_figure(result: Contents) -> Panels:
    caption = (
        "Likelihood profiles. Each interval is where the curve lies below its line. A curve that "
        "stops short has met a bound."
    )
    return Panels(_panels(result, "profiles", _draw_profile), caption)


def profiles_by_data_figure(result: Contents) -> Panels:
    caption = (
        "Along each profile, the part that comes from each datum, less its own lowest value. "
        "Curves that are lowest far apart show data in conflict, and a level one has no say."
    )
    return Panels(_panels(result, "profiles_by_data", _draw_by_data), caption)


def _panels(
    result: Contents, table: str, draw: Callable[[pd.DataFrame, "Axes"], None]
) -> list[Figure]:
    panels = []
    for name, rows in result.tables[table].groupby("quantity", sort=False):
        in_percent = is_percentage(str(name))
        scaled = rows.assign(value=rows["value"] * (100 if in_percent else 1))
        title = result._report.labels.get(str(name), str(name)) + " (%)" * in_percent
        panels.append(Figure(partial(draw, scaled), title))
    return panels[:_MOST_PROFILES_DRAWN]


def _draw_profile(rows: pd.DataFrame, axes: "Axes") -> None:
    axes.plot(rows["value"], rows["rise"], color=BLUE)
    for (level, rise), dashes in zip(RISES.items(), ("--", ":"), strict=True):
        axes.axhline(rise, color=GREY, linestyle=dashes, linewidth=1, label=f"{level}%")
    axes.set(ylabel=_RISE, ylim=(min(rows["rise"].min(), 0), _HIGHEST_RISE))


def _draw_by_data(rows: pd.DataFrame, axes: "Axes") -> None:
    for place, (name, own) in enumerate(rows.groupby("data", sort=False)):
        colour = PALETTE[place % len(PALETTE)]
        axes.plot(own["value"], own["rise"], color=colour, label=in_legend(str(name)))
    axes.set(ylabel=_RISE, ylim=(0, 1.05 * min(max(rows["rise"].max(), 1), 4 * _HIGHEST_RISE)))
