"""What each figure draws on its axes, from a result's tables."""

from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.estimation.profiles import RISES
from rorqual.results.precision import Z90, draw_series
from rorqual.results.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    estimates_with_intervals,
    reference_line,
)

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


def draw_mortality(by_age: dict[int, float], axes: "Axes") -> None:
    axes.plot(list(by_age), list(by_age.values()), "o-", color=BLUE, ms=3)
    axes.set_ylim(0, 1.25 * max(by_age.values()) or 1)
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


def draw_profile(profile: pd.DataFrame, is_rate: bool, axes: "Axes") -> None:
    axes.plot(profile["value"] * (100 if is_rate else 1), profile["rise"], color=BLUE)
    for (level, rise), dashes in zip(RISES.items(), ("--", ":"), strict=True):
        axes.axhline(rise, color=GREY, linestyle=dashes, linewidth=1, label=f"{level}%")
    axes.set_ylim(min(profile["rise"].min(), 0), 2.5)
    axes.set_ylabel("Rise in −ln L")
    if is_rate:
        axes.set_xlabel("% a year")


def draw_recruitment_fit(recruitment: pd.DataFrame, axes: "Axes") -> None:
    draw_series(recruitment, "Model", "Recruits", axes)
    for fitted, label, face in ((True, "Fitted", ORANGE), (False, "Not fitted", "white")):
        rows = recruitment[recruitment["fitted"] == fitted].dropna(subset="observed")
        if len(rows):
            axes.plot(
                rows["year"], rows["observed"], "o", mec=ORANGE, mfc=face, label=label, zorder=4
            )
    axes.set_ylim(0, max(axes.get_ylim()[1], 1.05 * recruitment["observed"].max()))


def draw_mature_females(trajectory: pd.DataFrame, axes: "Axes") -> None:
    year = trajectory["year"]
    axes.plot(year, trajectory["mature_females"], color=BLUE, label="Number")
    axes.plot(year, trajectory["mature_female_capacity"], "--", color=GREY, label="Capacity")
    axes.set_ylim(bottom=0)


def draw_one_plus(trajectory: pd.DataFrame, axes: "Axes") -> None:
    axes.plot(trajectory["year"], trajectory["n_1plus"], color=BLUE, label="Number")
    if np.any(trajectory["catch"]):
        axes.bar(trajectory["year"], trajectory["catch"], 1, color=ORANGE, label="Catch")
    axes.set_ylim(bottom=0)


def draw_gains(shares: dict[str, float], axes: "Axes") -> None:
    axes.barh(list(shares), [100 * share for share in shares.values()], 0.6, color=BLUE)
    reference_line(axes, x=100)
    axes.invert_yaxis()
    axes.set_xlabel("RMSE then, as % of RMSE now")


def draw_recovery(futures: pd.DataFrame, today: float, is_rate: bool, axes: "Axes") -> None:
    scale, unit = (100, ", % a year") if is_rate else (1, "")
    truth, estimate = scale * futures["truth"], scale * futures["estimate"]
    axes.scatter(truth, estimate, 9, BLUE, alpha=0.6, linewidths=0)
    axes.axline((truth.mean(), truth.mean()), slope=1, color=INK, linewidth=1)
    reference_line(axes, y=scale * today)
    axes.set_xlabel(f"Truth{unit}")
    axes.set_ylabel("Estimate")
