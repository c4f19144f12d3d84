"""Figures of the stock through time, with its catches and surveys."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.report.bands import ENDS, draw_band, level_of
from rorqual.kernels.arrays import Floats
from rorqual.results.blocks import Figure
from rorqual.results.contents import Contents
from rorqual.results.style import (
    AMBER,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    estimates_with_intervals,
    reference_line,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SURVEY_COLOURS = (ORANGE, GREEN, PURPLE, AMBER)
SHARE_OF_K = "Share of K (%)"

_HEADROOM = 1.6  # wide survey intervals may stretch the axis only this far above the model
_RESCALED = " (rescaled)"
_LOW_FIGURE = 2.6  # inches


class Points(NamedTuple):
    """Survey estimates with their intervals."""

    label: str
    years: Floats
    estimate: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, label: str, rows: pd.DataFrame, level: int, bias: float = 1.0) -> Self:
        """From rows of the table "fit". Version 1.0 kept no intervals there."""
        ends = (name if (name := f"observed_{end}") in rows else "observed" for end in ENDS[level])
        values = (rows[name].to_numpy(float) / bias for name in ("observed", *ends))
        return cls(label, rows["year"].to_numpy(float), *values)

    def draw(self, axes: "Axes", colour: str = ORANGE) -> None:
        estimates_with_intervals(axes, *self[1:], colour=colour, label=self.label or None)


def in_legend(name: str) -> str:
    """matplotlib leaves a label out of the legend if it starts with an underscore."""
    return f" {name}" if name.startswith("_") else name


def survey_points(fit: pd.DataFrame, level: int, sizes: "pd.Series[float] | None") -> list[Points]:
    """The surveys of ages 1+, on the scale of the stock. `sizes` holds that by year."""
    points = []
    for name, rows in fit.dropna(subset="year").groupby("data", sort=False):
        if "component" in rows:
            bias, counts_all = float(rows["bias"].iloc[0]), rows["component"].iloc[0] == "1+"
        else:  # version 1.0 kept neither, so only plain counts can be told
            modelled = rows["median" if "median" in rows else "fitted"].to_numpy(float)
            bias = 1.0
            counts_all = sizes is not None and np.allclose(modelled, sizes[rows["year"]], 0.002)
        if counts_all:
            label = in_legend(str(name)) + _RESCALED * (abs(bias - 1) > 1e-9)
            points.append(Points.of(label, rows, level, bias))
    return points


def about_points(surveys: Sequence[Points], level: int) -> str:
    if not surveys:
        return ""
    has_intervals = any((points.low < points.high).any() for points in surveys)
    text = " Points are survey estimates" + f" with their {level}% intervals" * has_intervals + "."
    if any(points.label.endswith(_RESCALED) for points in surveys):
        text += " Those marked as rescaled are divided by their estimated bias."
    return text


def draw_steps(
    axes: "Axes", table: pd.DataFrame, column: str, label: str, alpha: float = 0.55
) -> None:
    """As bars would look, but one path however many the years. Nothing if all are zero."""
    if column in table and (values := np.nan_to_num(table[column].to_numpy(float))).any():
        edges = (table["year"].to_numpy(float)[:, None] + [-0.5, 0.5]).ravel()
        heights = np.repeat(values, 2)
        axes.fill_between(edges, heights, color=INK, alpha=alpha, linewidth=0, label=label)


def draw_surroundings(
    axes: "Axes", table: pd.DataFrame, top: float, surveys: Sequence[Points], suffix: str = ""
) -> None:
    """K, the catches and the surveys, around a stock that reaches `top`."""
    if (K := f"K{suffix}") in table:
        axes.plot(table["year"], table[K], linestyle="--", color=GREY, linewidth=1, label="K")
        top = max(top, table[K].max())
    draw_steps(axes, table, f"catch{suffix}", "Catch")
    for place, points in enumerate(surveys):
        points.draw(axes, SURVEY_COLOURS[place % len(SURVEY_COLOURS)])
    axes.set(xlabel="Year", ylabel="Whales", ylim=(0, ceiling(top, surveys)))


def ceiling(top: float, surveys: Sequence[Points]) -> float:
    highest = max((points.high.max() for points in surveys), default=0)
    estimates = max((points.estimate.max() for points in surveys), default=0)
    return float(1.05 * max(top, min(highest, _HEADROOM * top), estimates))


def trajectory_figure(result: Contents) -> Figure:
    table, level = result.tables["trajectory"], level_of(result.summary)
    surveys = survey_points(result.tables["fit"], level, table.set_index("year")["median"])

    def draw(axes: "Axes") -> None:
        draw_band(axes, table, level, label="Abundance")
        draw_surroundings(axes, table, table[ENDS[level][1]].max(), surveys, "_median")

    aged = "mature_female_depletion" in result.summary["posterior"]
    caption = (
        f"Whales{' aged 1 and over' * aged} at the start of each year: the median, with 50% and "
        f"{level}% intervals.{' The dashed line is the median K.' * ('K_median' in table)}"
    )
    return Figure(draw, caption + about_points(surveys, level))


def depletion_figure(result: Contents) -> Figure:
    table, level = result.tables["trajectory"], level_of(result.summary)
    on_one_plus = result.summary["kobe"]["msyl_component"] == "1+"
    msyl = 100 * result.summary["posterior"]["msyl"]["median"] if on_one_plus else None
    caption = f"The stock as a share of each year's K, with 50% and {level}% intervals."
    return Figure(partial(_draw_depletion, table, level, msyl), caption, _LOW_FIGURE)


def _draw_depletion(table: pd.DataFrame, level: int, msyl: float | None, axes: "Axes") -> None:
    females = table.get("mature_female_depletion_median")
    label = "Share of K" if females is None else "Ages 1+"
    draw_band(axes, table, level, prefix="depletion_", scale=100, label=label)
    if females is not None:
        axes.plot(table["year"], 100 * females, color=PURPLE, label="Mature females")
    reference_line(axes, y=msyl, label="MSYL")
    axes.set(xlabel="Year", ylabel=SHARE_OF_K, ylim=(0, None))


def catches_figure(result: Contents) -> Figure:
    table, level = result.tables["trajectory"], level_of(result.summary)
    upper = f"catch_{ENDS[level][1]}"
    is_uncertain = bool((table[upper] > table["catch_median"]).any())

    def draw(axes: "Axes") -> None:
        if is_uncertain:
            draw_steps(axes, table, upper, f"{ENDS[level][1][1:]}% point", alpha=0.2)
        draw_steps(axes, table, "catch_median", "Median" if is_uncertain else "Catch")
        axes.set(xlabel="Year", ylabel="Whales", ylim=(0, None))

    return Figure(draw, "The whales killed each year, after any multipliers.", _LOW_FIGURE)
