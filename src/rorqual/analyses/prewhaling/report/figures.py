"""Figures of one stock's size before whaling."""

from typing import TYPE_CHECKING

import numpy as np

from rorqual.analyses.prewhaling.method.bounds import Bounds, Sizes
from rorqual.analyses.prewhaling.method.methods import Outcome
from rorqual.analyses.prewhaling.method.stock import Annual, CatchEffort
from rorqual.analyses.prewhaling.report.wording import TITLES, whales
from rorqual.results.style import BLUE, GREY, INK, ORANGE, PALETTE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DEPLETION_METHODS = ("leslie", "delury", "allen")


def draw_ranges(ranges: dict[str, Bounds], chosen: str | None, axes: "Axes") -> None:
    """A bar for each range; an arrowhead marks one that is open at its other end."""
    for row, (label, (low, high)) in enumerate(ranges.items()):
        ends = [end for end in (low, high) if end is not None]
        marker = ">" if high is None else "<" if low is None else "o"
        colour = BLUE if chosen in (None, label) else GREY
        axes.plot(ends, [row] * len(ends), marker=marker, color=colour, linewidth=3, clip_on=False)
    axes.set_yticks(range(len(ranges)), list(ranges))
    axes.set_ylim(len(ranges) - 0.5, -0.5)
    axes.set_xlim(left=0)
    axes.set_xlabel("Whales before whaling")


def draw_paths(sizes: Sizes, axes: "Axes") -> None:
    """The modelled stock from the least and the greatest start of each method that has a path."""
    for method, colour in (("back_calculation", BLUE), ("lagged_logistic", ORANGE)):
        outcome = sizes.outcomes[method]
        if not (outcome.cases and outcome.years):
            continue
        years = np.arange(outcome.years[0], outcome.years[1] + 2)
        paths = np.array([case.estimate.path for case in outcome.cases])
        axes.fill_between(years, paths.min(0), paths.max(0), color=colour, alpha=0.15, linewidth=0)
        axes.plot(
            years, paths[0], color=colour, label=f"{TITLES[method]}: {whales(outcome.bounds)}"
        )
        axes.plot(years, paths[-1], color=colour)
    axes.set_ylim(bottom=0)
    axes.set(xlabel="Year", ylabel="Whales at the start of the year")


def draw_catches(catches: Annual, axes: "Axes") -> None:
    edges = np.append(catches.years, catches.last_year + 1) - 0.5
    low, *high = catches.landed
    axes.stairs(low, edges, fill=True, color=GREY, label="Low series" if high else None)
    if high:
        axes.stairs(high[0], edges, color=INK, label="High series")
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="Year", ylabel="Catch")


def draw_catch_rates(data: CatchEffort, outcomes: dict[str, Outcome], axes: "Axes") -> None:
    """Landed catch rates, and each method's fit for its smallest size."""
    years, effort = data.catches.years, np.where(data.effort > 0, data.effort, np.nan)
    axes.plot(years, data.catches.landed[0] / effort, "o", color=INK, label="Observed")
    for method, colour, dashes in zip(DEPLETION_METHODS, PALETTE, ("-", "--", ":"), strict=False):
        for case in outcomes[method].cases[:1]:
            landed = np.asarray(case.estimate.fitted) * (1 - case.inputs["loss_rate"])
            axes.plot(years, landed, dashes, color=colour, label=TITLES[method])
    axes.set_ylim(bottom=0)
    axes.locator_params(axis="x", integer=True)
    axes.set(xlabel="Year", ylabel="Catch per unit of effort")
