"""The catches and surveys as they were read, before any model is fitted."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import PALETTE, estimates_with_intervals

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def figures(result: Contents) -> dict[str, Maker]:
    found: dict[str, Maker] = {}
    if result.tables["catches"]["catch"].any():
        found["catches"] = _catches
    if len(result.tables["estimates"]):
        found["surveys"] = _surveys
    return found


def _catches(result: Contents) -> Figure:
    by_series = result.tables["catches"].pivot_table("catch", "year", "series", "sum", sort=False)
    by_series = by_series.sort_index().fillna(0)

    def draw(axes: "Axes") -> None:
        below = np.zeros(len(by_series))
        for place, (name, catch) in enumerate(by_series.items()):
            label = str(name).removeprefix("catches.") if by_series.shape[1] > 1 else None
            colour = PALETTE[place % len(PALETTE)]
            axes.bar(by_series.index, catch, 0.9, bottom=below, color=colour, label=label)
            below += catch.to_numpy()
        axes.set(xlabel="Year", ylabel="Catch (whales)")

    return Figure(draw, "The catches as read, before any multiplier. Of two series, the low one.")


def _surveys(result: Contents) -> Figure | Panels:
    caption = "The estimates as read, with their 95% intervals."
    series = result.tables["estimates"].groupby("series", sort=False)
    panels = [Figure(partial(_estimates, rows), str(name)) for name, rows in series]
    return Panels(panels, caption) if len(panels) > 1 else Figure(panels[0].draw, caption)


def _estimates(rows: pd.DataFrame, axes: "Axes") -> None:
    factor = np.exp(1.96 * np.sqrt(np.log1p(rows["cv"] ** 2)))
    estimate = rows["estimate"]
    estimates_with_intervals(axes, rows["year"], estimate, estimate / factor, estimate * factor)
    axes.set(xlabel="Year", ylabel="Estimate", ylim=(0, None))
