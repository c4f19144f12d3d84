"""Quantiles through time: the columns that hold them, and which interval a result shows."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from rorqual.kernels.arrays import Floats
from rorqual.results.style import BLUE, bands

if TYPE_CHECKING:
    from matplotlib.axes import Axes

QUANTILES = {
    "q5": 0.05,
    "q25": 0.25,
    "median": 0.5,
    "q75": 0.75,
    "q95": 0.95,
    "q2.5": 0.025,
    "q97.5": 0.975,
}
ENDS = {90: ("q5", "q95"), 95: ("q2.5", "q97.5")}
USUAL_LEVEL = 90

_SPAN = 32  # years


def level_of(summary: Mapping[str, Any]) -> int:
    level: int = summary.get("interval", USUAL_LEVEL)
    return level


def band(values: Floats, prefix: str = "") -> dict[str, Floats]:
    """The `QUANTILES` of each row of equally weighted draws."""
    places = (np.array(list(QUANTILES.values())) * values.shape[1]).astype(np.int64)
    rows = np.sort(values, axis=1)[:, places].T
    return {prefix + name: row for name, row in zip(QUANTILES, rows, strict=True)}


def band_in_spans(
    years: range, values_in: Callable[[range], Floats], prefix: str = ""
) -> dict[str, Floats]:
    """The same a few years at a time, so that a long history needs no more memory."""
    spans = (years[first : first + _SPAN] for first in range(0, len(years), _SPAN))
    parts = [band(values_in(span), prefix) for span in spans]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def draw_band(
    axes: "Axes",
    table: pd.DataFrame,
    level: int,
    *,
    prefix: str = "",
    x: str = "year",
    scale: float = 1.0,
    colour: str = BLUE,
    label: str | None = None,
) -> None:
    """The median inside the interval of this level and, if the table has it, that of 50%."""

    def column(name: str) -> Floats:
        return np.asarray(scale * table[prefix + name].to_numpy(float))

    pairs = [ENDS[level], *[("q25", "q75")] * (f"{prefix}q25" in table)]
    intervals = [(column(low), column(high)) for low, high in pairs]
    bands(axes, table[x].to_numpy(float), column("median"), *intervals, colour=colour, label=label)
