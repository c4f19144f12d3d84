"""The figures of an audit. Orange marks what was flagged."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.analyses.audit.method.records import LengthProfile
from rorqual.results.blocks import Figure, Panels
from rorqual.results.style import BLUE, GREY, INK, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_PANELS = 12
_MOST_TICKS = 8
_HEIGHT = 2.6


def arranged(plots: list[Figure], caption: str) -> Figure | Panels:
    """One plot at full width, or several as panels."""
    if len(plots) == 1:
        title = plots[0].caption
        return Figure(plots[0].draw, f"{title}. {caption}" if title else caption, _HEIGHT)
    if len(plots) > _MOST_PANELS:
        caption += f" The first {_MOST_PANELS} of {len(plots):,} are drawn."
    return Panels(plots[:_MOST_PANELS], caption)


def draw_lengths(profile: LengthProfile, width: float, unit: str, axes: "Axes") -> None:
    starts, counts = profile.counts.index.to_numpy(), profile.counts.to_numpy()
    axes.bar(starts, counts, width * 0.92, align="edge", color=BLUE)
    axes.axvline(profile.min_length, color=INK, linewidth=1.2, label="Legal minimum")
    if profile.edge != profile.min_length:
        axes.axvline(profile.edge, color=INK, linestyle=":", linewidth=1, label="Edge tested")
    axes.set(xlabel=f"Length ({unit})", ylabel="Whales")


def draw_shares(groups: pd.DataFrame, axes: "Axes") -> None:
    places = np.arange(len(groups))
    axes.bar(places, groups["percent_female"], 0.7, color=np.where(groups["flagged"], ORANGE, BLUE))
    reference_line(axes, y=100 * groups["females"].sum() / groups["whales"].sum())
    _name_ticks(axes, groups["group"].tolist())
    axes.set(ylabel="Reported female (%)", ylim=(0, 100))


def draw_matched(years: pd.DataFrame, axes: "Axes") -> None:
    places = np.arange(len(years))
    axes.bar(places - 0.18, years["true_percent_female"], 0.36, color=BLUE, label="True")
    axes.bar(places + 0.18, years["reported_percent_female"], 0.36, color=GREY, label="Reported")
    _name_ticks(axes, years["year"].tolist())
    axes.set(ylabel="Female (%)", ylim=(0, 100))


def draw_differences(annual: pd.DataFrame, axes: "Axes") -> None:
    flagged = annual["under_reported"] | annual["over_reported"]
    axes.bar(
        annual["year"], annual["percent_difference"], 0.7, color=np.where(flagged, ORANGE, BLUE)
    )
    axes.axhline(0, color=GREY, linewidth=0.7)
    _year_axis(axes)
    axes.set_ylabel("Return less reference (%)")


def draw_series(series: pd.DataFrame, axes: "Axes") -> None:
    axes.bar(series["year"] - 0.18, series["reported"], 0.36, color=GREY, label="Reported")
    axes.bar(series["year"] + 0.18, series["corrected"], 0.36, color=BLUE, label="Corrected")
    _year_axis(axes)
    axes.set_ylabel("Whales")


def draw_against_return(
    cells: pd.DataFrame, columns: tuple[str, str, str], labels: tuple[str, str], axes: "Axes"
) -> None:
    """`columns` are the return, the observers' figure and the flag."""
    x, y, flag = columns
    for flagged, colour, marker, name in (
        (False, BLUE, "o", "Not flagged"),
        (True, ORANGE, "D", "Flagged"),
    ):
        if len(part := cells[cells[flag] == flagged]):
            axes.plot(part[x], part[y], marker, color=colour, alpha=0.85, label=name)
    axes.axline((0, 0), slope=1, color=GREY, linestyle="--", linewidth=1, label="Equal")
    axes.set(xlabel=labels[0], ylabel=labels[1])


def _name_ticks(axes: "Axes", names: list[str]) -> None:
    step = -(-len(names) // _MOST_TICKS)
    shown = [name[:16] for name in names[::step]]
    axes.set_xticks(range(0, len(names), step), shown, rotation=45 * (len("".join(shown)) > 24))


def _year_axis(axes: "Axes") -> None:
    axes.locator_params(axis="x", integer=True, nbins=4, min_n_ticks=1)
    axes.set_xlabel("Year")
