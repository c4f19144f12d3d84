"""Trajectories, trade-offs and the search of a tuning."""

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.method.tuning import Tuned
from rorqual.analyses.trials.report.tables import quantile_bands
from rorqual.kernels.arrays import Floats
from rorqual.results.style import BLUE, GREY, INK, ORANGE, PALETTE, bands, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_YEAR = "Year of management"
_SINGLE_REPLICATES = 2


def colour_of(position: int) -> str:
    return PALETTE[position % len(PALETTE)]


def draw_paths(
    paths: Floats, no_catch: Floats | None, colour: str, label: str, top: float, axes: "Axes"
) -> None:
    """One strategy's median and 90% band, with single replicates to show what a band hides."""
    years = np.arange(len(paths))
    low, median, high = quantile_bands(paths)
    bands(axes, years, median, (low, high), colour=colour)
    axes.plot(years, paths[:, :_SINGLE_REPLICATES], color=INK, linewidth=0.5, alpha=0.6)
    if no_catch is not None:
        axes.plot(years, np.median(no_catch, axis=-1), color=GREY, linestyle="--", linewidth=1)
    axes.set(xlabel=_YEAR, ylabel=label, ylim=(0, 1.05 * top or 1))


def draw_medians(
    paths: Mapping[str, Floats], no_catch: Floats | None, label: str, axes: "Axes"
) -> None:
    """Every strategy on one plot. Dashes differ too, since laws often coincide."""
    dashes = cycle(["-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1))])
    for position, (name, values) in enumerate(paths.items()):
        median = np.median(values, axis=-1)
        axes.plot(median, color=colour_of(position), linestyle=next(dashes), label=_legend(name))
    if no_catch is not None:
        axes.plot(np.median(no_catch, axis=-1), color=GREY, linewidth=0.8, label="no catch")
    axes.set(xlabel=_YEAR, ylabel=label, ylim=(0, 1.04 * axes.get_ylim()[1]))


def draw_trade_off(
    estimates: Mapping[str, Estimates], x: str, y: str, names: tuple[str, str], axes: "Axes"
) -> None:
    for position, (name, found) in enumerate(estimates.items()):
        across, up, colour = found[x], found[y], colour_of(position)
        axes.hlines(up["median"], across["q5"], across["q95"], color=colour, linewidth=1)
        axes.vlines(across["median"], up["q5"], up["q95"], color=colour, linewidth=1)
        marker = "os^"[position // len(PALETTE)]
        axes.plot(across["median"], up["median"], marker, color=colour, ms=6, label=_legend(name))
    axes.set(xlabel=names[0], ylabel=names[1])
    axes.margins(0.08)


def draw_search(tuned: Tuned, label: str, axes: "Axes") -> None:
    values = sorted(tuned.tried)
    axes.plot(values, [tuned.tried[value] for value in values], "o-", color=BLUE, label="Tried")
    axes.plot(tuned.value, tuned.achieved, "o", color=ORANGE, markersize=7, label="Chosen")
    reference_line(axes, y=tuned.goal.target, label="Target")
    axes.set(xlabel=tuned.goal.parameter, ylabel=label)


def _legend(name: str) -> str:
    return name.replace("_", " ")  # matplotlib leaves out a label that starts with an underscore
