"""Figures of a selective harvest. Blue is the first year, and orange what lasts."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from rorqual.analyses.selectivity.method.life_cycle import STATES
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import BLUE, GREY, INK, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STATE_TITLES = ("Males", "Females without a calf", "Cows")


def figures(result: Contents) -> dict[str, Maker]:
    return {"patterns": _patterns, "settling": _settling, "ages": _ages}


def _patterns(result: Contents) -> Figure:
    ranked = result.tables["patterns"].dropna(subset="harvest_fraction")
    ranked = ranked.sort_values("harvest_fraction", kind="stable")
    unselective = result.summary["estimates"]["unselective_fraction"]["estimate"]

    def draw(axes: "Axes") -> None:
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

    caption = (
        "What each pattern lands when it just stops growth. The black tick is the unselective "
        "share times the first year's sex-ratio multiplier: where it lies to the right of a "
        "point, that adjustment does not cut the catch enough."
    )
    return Figure(draw, caption, 0.9 + 0.24 * len(ranked))


def _settling(result: Contents) -> Panels:
    table = result.tables["years"]
    years, shares, sizes = table["year"], 100 * table["harvest_fraction"], table["relative_size"]
    lasting = 100 * result.summary["estimates"]["lasting_harvest_fraction"]["estimate"]

    def landed(axes: "Axes") -> None:
        axes.plot(years, shares, color=INK)
        axes.plot(years[0], shares[0], "o", color=BLUE, label="First year")
        axes.axhline(lasting, color=ORANGE, linestyle="--", linewidth=1, label="Lasting")
        axes.set_ylim(0, 1.1 * max(shares.max(), lasting))
        axes.set(xlabel="Year of the hunt", ylabel="Landed (%)")

    def size(axes: "Axes") -> None:
        axes.plot(years, sizes, color=INK)
        reference_line(axes, y=1, label="Size at the start")
        axes.set(xlabel="Year of the hunt", ylabel="Relative size", ylim=(0, 1.1 * sizes.max()))

    return Panels(
        [Figure(landed, "Share of the stock landed"), Figure(size, "The stock, both sexes")],
        "The same hunt, year after year, from the unharvested stock.",
    )


def _ages(result: Contents) -> Panels:
    shares = 100 * result.tables["ages"].set_index("age").drop(columns="birth_rate")

    def draw(state: str, axes: "Axes") -> None:
        axes.plot(shares[f"unharvested_{state}s"], color=BLUE, label="First year")
        axes.plot(shares[f"lasting_{state}s"], "--", color=ORANGE, label="Lasting")
        top = 1.05 * shares.to_numpy().max()
        axes.set(xlabel="Age", ylabel="Share of the stock (%)", ylim=(0, top))

    panels = [
        Figure(partial(draw, state), title)
        for state, title in zip(STATES, _STATE_TITLES, strict=True)
    ]
    return Panels(panels, "The stock just before the season. Calves are age 0.", share_rows=True)
