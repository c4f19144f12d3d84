"""Figures of the runs without the latest data, and without each datum."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.report.bands import draw_band, level_of
from rorqual.analyses.assessment.report.trajectory import SURVEY_COLOURS, in_legend
from rorqual.results.blocks import Figure
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import BLUE, GREY, PALETTE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LARGE_INFLUENCE = 1.0

_YEARS_BEFORE_DATA = 10
_LOW_FIGURE = 2.6  # inches


def figures(result: Contents) -> dict[str, Maker]:
    if "retrospective" not in result.tables:
        return {}
    found: dict[str, Maker] = {"retrospective": _retrospective}
    if len(result.tables.get("hindcast", ())):
        found["hindcast"] = _hindcast
    if "influence" in result.tables and result.tables["influence"]["year"].count():
        found["influence"] = _influence
    return found


def _retrospective(result: Contents) -> Figure:
    level, runs = level_of(result.summary), result.tables["retrospective_trajectories"]
    first = runs["last_data_year"].min(), *result.tables["fit"]["year"].dropna()
    since, full = min(first) - _YEARS_BEFORE_DATA, result.tables["trajectory"]

    def draw(axes: "Axes") -> None:
        draw_band(axes, full[full["year"] >= since], level, label="All data")
        recent = runs[runs["year"] >= since].groupby("last_data_year", sort=False)
        for place, (year, run) in enumerate(recent, start=1):
            colour = PALETTE[place % len(PALETTE)]
            label = f"To {year}" if place < len(PALETTE) else None
            axes.plot(run["year"], run["median"], color=colour, linewidth=1.2, label=label)
            last = run[run["year"] == year]
            axes.plot(last["year"], last["median"], "o", color=colour, zorder=4)
        axes.set(xlabel="Year", ylabel="Whales", ylim=(0, None))

    caption = (
        "Median abundance from each run, with a point in the last year of its data, over the 50% "
        f"and {level}% intervals of the full assessment."
    )
    return Figure(draw, caption)


def _hindcast(result: Contents) -> Figure:
    caption = (
        "How far each survey lay from what was predicted for it: by the assessment as it stood "
        "before that survey, and by assuming no change since the previous one."
    )
    return Figure(partial(_draw_hindcast, result.tables["hindcast"]), caption, _LOW_FIGURE)


def _draw_hindcast(table: pd.DataFrame, axes: "Axes") -> None:
    axes.axhline(0, color=GREY, linewidth=1)
    years = table["year"].to_numpy(float)
    for column, marker, colour, label in (
        ("previous", "s", GREY, "No change"),
        ("predicted", "o", BLUE, "The assessment"),
    ):
        errors = 100 * (table["observed"] / table[column] - 1).to_numpy(float)
        axes.vlines(years, 0, errors, color=colour, linewidth=1)
        axes.plot(years, errors, marker, color=colour, label=label)
    axes.set(
        xlabel="Year", ylabel="Survey over prediction (%)", xlim=(years.min() - 1, years.max() + 1)
    )


def _influence(result: Contents) -> Figure:
    table = result.tables["influence"].dropna(subset="year")
    caption = (
        f"How far each survey raises the abundance in {result.summary['year']}, in standard "
        "deviations of the assessment without it (DFBETA). Beyond the lines, the answer leans on "
        "that one survey."
    )
    draw = partial(_draw_influence, table[table["quantity"] == "abundance"])
    return Figure(draw, caption, _LOW_FIGURE)


def _draw_influence(table: pd.DataFrame, axes: "Axes") -> None:
    axes.axhline(0, color=GREY, linewidth=1)
    for edge in (-LARGE_INFLUENCE, LARGE_INFLUENCE):
        reference_line(axes, y=edge)
    groups = table.groupby("data", sort=False)
    for place, (name, rows) in enumerate(groups):
        years, moved = rows["year"].to_numpy(float), rows["dfbeta"].to_numpy(float)
        colour = SURVEY_COLOURS[place % len(SURVEY_COLOURS)]
        axes.vlines(years, 0, moved, color=colour, linewidth=1)
        axes.plot(
            years, moved, "o", color=colour, label=in_legend(str(name)) if len(groups) > 1 else None
        )
    reach = 1.12 * max(np.abs(table["dfbeta"]).max(), LARGE_INFLUENCE)
    axes.set(xlabel="Year", ylabel="Influence", ylim=(-reach, reach))
