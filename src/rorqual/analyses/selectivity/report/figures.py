"""Figures of a selective harvest. Blue is the first year, and orange what lasts."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.selectivity.method.study import Study
from rorqual.results.style import BLUE, GREY, INK, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_patterns(ranked: pd.DataFrame, unselective: float, axes: "Axes") -> None:
    rows = np.arange(len(ranked))
    first, lasting = 100 * ranked["harvest_fraction"], 100 * ranked["lasting_harvest_fraction"]
    adjusted = 100 * unselective * ranked["sex_ratio_multiplier"]
    axes.hlines(rows, first, lasting, color=GREY, linewidth=1)
    axes.plot(first, rows, "o", color=BLUE, markersize=6.5, label="First year")
    axes.plot(lasting, rows, "D", color=ORANGE, markersize=4, label="Lasting")
    axes.plot(adjusted, rows, "|", color=INK, markersize=11, label="Unselective, sex-adjusted")
    axes.set_yticks(rows, ranked["pattern"].tolist())
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.set_xlim(left=0)
    axes.set(xlabel="Share of the stock landed (%)", ylabel="Pattern")


def draw_share_landed(study: Study, axes: "Axes") -> None:
    years, shares = np.arange(study.sizes.size) + 1, 100 * study.harvest_fractions
    lasting = 100 * study.chosen.lasting.harvest_fraction
    axes.plot(years, shares, color=INK)
    axes.plot(years[0], shares[0], "o", color=BLUE, label="First year")
    axes.axhline(lasting, color=ORANGE, linestyle="--", linewidth=1, label="Lasting")
    axes.set_ylim(0, 1.1 * max(shares.max(), lasting))
    axes.set(xlabel="Year of the hunt", ylabel="Landed (%)")


def draw_size(study: Study, axes: "Axes") -> None:
    axes.plot(np.arange(study.sizes.size) + 1, study.sizes, color=INK)
    reference_line(axes, y=1, label="Size at the start")
    axes.set_ylim(0, 1.1 * study.sizes.max())
    axes.set(xlabel="Year of the hunt", ylabel="Relative size")


def draw_ages(study: Study, state: int, axes: "Axes") -> None:
    before, after = 100 * study.cycle.stable_numbers(), 100 * study.chosen.lasting_numbers
    axes.plot(before[:, state], color=BLUE, label="First year")
    axes.plot(after[:, state], "--", color=ORANGE, label="Lasting")
    axes.set_ylim(0, 1.05 * max(before.max(), after.max()))
    axes.set(xlabel="Age", ylabel="Share of the stock (%)")
