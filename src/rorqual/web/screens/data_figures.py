"""A table as it was read, drawn before anything is assumed."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from rorqual.results.blocks import Figure
from rorqual.results.style import BLUE, GREY, PURPLE, SKY, estimates_with_intervals
from rorqual.web.words import say

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SEXES = {"female": PURPLE, "male": BLUE, "unknown": GREY}
_NORMAL_95 = 1.96


def table_figure(kind: str, table: pd.DataFrame) -> Figure:
    draw = _catches if kind == "catches" else _surveys
    return Figure(partial(draw, table), say(f"data.{kind}.caption"))


def _catches(table: pd.DataFrame, axes: "Axes") -> None:
    years = table["year"].to_numpy()
    edges = np.append(years, years[-1] + 1) - 0.5
    if "high" in table:
        for end, colour in (("high", SKY), ("low", BLUE)):
            axes.stairs(table[end], edges, fill=True, color=colour, label=say(f"roles.{end}"))
    elif "female" in table:
        base = np.zeros(len(table))
        for sex in (sex for sex in _SEXES if sex in table and table[sex].any()):
            top, label = base + table[sex].to_numpy(), say(f"roles.{sex}")
            axes.stairs(top, edges, baseline=base, fill=True, color=_SEXES[sex], label=label)
            base = top
    else:
        axes.stairs(table["catch"], edges, fill=True, color=BLUE)
    axes.set(ylabel=say("data.catches.axis"), ylim=(0, None))


def _surveys(table: pd.DataFrame, axes: "Axes") -> None:
    estimate = table["estimate"]
    factor = np.exp(_NORMAL_95 * np.sqrt(np.log1p(table["cv"] ** 2)))
    estimates_with_intervals(axes, table["year"], estimate, estimate / factor, estimate * factor)
    axes.set(ylabel=say("data.surveys.axis"), ylim=(0, None))
    axes.set_xlim(table["year"].min() - 1.5, table["year"].max() + 1.5)
