"""The one look of every figure. Importing this does not import matplotlib."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
AMBER = "#E69F00"
SKY = "#56B4E9"
INK = "#1B2733"
GREY = "#7A8691"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, AMBER, SKY, INK, GREY)

STYLE: dict[str, Any] = {
    "font.family": "DejaVu Sans",  # ships with matplotlib, and is wider than the browser's font
    "font.size": 9.5,
    "text.color": INK,
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "svg.fonttype": "none",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.xmargin": 0.02,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,  # a fixed place spares matplotlib from measuring every label again
    "axes.formatter.useoffset": False,
    "grid.color": "#E4E8EC",
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.7,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handlelength": 1.5,
    "legend.columnspacing": 1.1,
    "legend.handletextpad": 0.5,
    "image.cmap": "cividis",
}


def bands(
    axes: "Axes",
    x: ArrayLike,
    middle: ArrayLike,
    *intervals: tuple[ArrayLike, ArrayLike],
    colour: str = BLUE,
    label: str | None = None,
    interval_labels: Sequence[str] = (),
) -> None:
    """A line inside any number of shaded `(low, high)` intervals, the widest first."""
    axes.plot(x, middle, color=colour, label=label, zorder=3)
    for place, (low, high) in enumerate(intervals):
        axes.fill_between(
            np.asarray(x),
            np.asarray(low),
            np.asarray(high),
            color=colour,
            alpha=0.16 + 0.1 * place,
            linewidth=0,
            label=interval_labels[place] if place < len(interval_labels) else None,
        )


def estimates_with_intervals(
    axes: "Axes",
    x: ArrayLike,
    estimate: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    *,
    colour: str = ORANGE,
    label: str | None = None,
) -> None:
    """Points with vertical bars from `low` to `high`, as for surveys."""
    axes.vlines(x, low, high, color=colour, linewidth=1, zorder=4)
    axes.plot(x, estimate, "o", color=colour, mec="white", mew=0.5, label=label, zorder=5)


def reference_line(
    axes: "Axes", *, x: float | None = None, y: float | None = None, label: str | None = None
) -> None:
    """A dashed line across the axes, for a threshold or a target."""
    look: dict[str, Any] = {"color": GREY, "linestyle": "--", "linewidth": 1, "label": label}
    if x is not None:
        axes.axvline(x, **look)
    if y is not None:
        axes.axhline(y, **look)
