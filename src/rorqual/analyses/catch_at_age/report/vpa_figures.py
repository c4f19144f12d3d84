"""The figures of an ADAPT report, drawn from its tables."""

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.results.precision import Z90, draw_series
from rorqual.results.style import BLUE, INK, ORANGE, PALETTE, estimates_with_intervals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMED_RUNS = 5
_MOST_TICKS = 10


def draw_surveys(
    abundance: pd.DataFrame, surveys: pd.DataFrame, powers: dict[str, float], axes: "Axes"
) -> None:
    """Each survey is put on the scale of the stock, by undoing its bias and its power."""
    draw_series(abundance, "Total abundance", "Whales", axes)
    totals = abundance.set_index("year")["total"]
    nudge = 0.008 * np.ptp(abundance["year"].to_numpy())
    surveys = surveys.assign(x=surveys["year"] + nudge * surveys.groupby("year").cumcount())
    for (name, rows), colour in zip(surveys.groupby("series", sort=False), cycle(PALETTE[1:])):
        power = powers[str(name)]
        scaled = rows["year"].map(totals) * (rows["estimate"] / rows["predicted"]) ** (1 / power)
        spread = np.exp(Z90 * rows["log_sd"] / power)
        low, high = scaled / spread, scaled * spread
        estimates_with_intervals(axes, rows["x"], scaled, low, high, colour=colour, label=str(name))
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.05 * high.max()))


def draw_numbers(numbers: pd.DataFrame, axes: "Axes") -> None:
    sizes = _full_size(numbers) * numbers["number"] / numbers["number"].max()
    axes.scatter(numbers["year"], numbers["age"], sizes, BLUE, alpha=0.6, linewidths=0)
    _frame_cells(numbers, axes)


def draw_residuals(ages: pd.DataFrame, largest: float, axes: "Axes") -> None:
    sizes = _full_size(ages) * ages["residual"].abs() / largest
    above = ages["residual"] > 0
    for rows, face, edge in ((above, BLUE, BLUE), (~above, "none", ORANGE)):
        cells = ages[rows]
        axes.scatter(
            cells["year"], cells["age"], sizes[rows], facecolors=face, edgecolors=edge, lw=0.8
        )
    _frame_cells(ages, axes)


def _full_size(cells: pd.DataFrame) -> float:
    """The area in square points of the largest circle that stays clear of its neighbours."""
    return float(min(120 / max(cells["age"].nunique(), cells["year"].nunique() / 1.5), 15) ** 2)


def _frame_cells(cells: pd.DataFrame, axes: "Axes") -> None:
    for column, axis, most in (("year", axes.xaxis, 6), ("age", axes.yaxis, _MOST_TICKS)):
        labels = np.unique(cells[column])
        axis.set_ticks(labels[:: -(-labels.size // most)])
    axes.margins(0.08)
    axes.grid(False)
    axes.set_ylabel("Age")


def draw_selectivity(selectivity: pd.DataFrame, axes: "Axes") -> None:
    for (name, rows), colour in zip(selectivity.groupby("block", sort=False), cycle(PALETTE)):
        axes.plot(rows["age"], rows["selectivity"], "o-", color=colour, label=str(name), ms=3)
    axes.set_ylim(0, 1.1 * selectivity["selectivity"].max())
    axes.set_xlabel("Age")


def draw_mortality(ages: list[int], rates: list[float], axes: "Axes") -> None:
    axes.plot(ages, rates, "o-", color=BLUE, ms=3)
    axes.set_ylim(0, 1.25 * max(rates) or 1)
    axes.set_xlabel("Age")


def draw_retrospective(full: pd.DataFrame, runs: pd.DataFrame, axes: "Axes") -> None:
    column = full.columns[1]
    axes.plot(full["year"], full[column], color=INK, label="All data", zorder=3)
    named = runs["last_year"].nunique() <= _MOST_NAMED_RUNS
    for (year, rows), colour in zip(runs.groupby("last_year", sort=False), cycle(PALETTE[:6])):
        label = f"To {year}" if named else None
        axes.plot(
            rows["year"], rows[column], "o-", color=colour, markevery=[-1], lw=1.2, label=label
        )
    axes.set_ylim(bottom=0)
