"""Yield and stock-recruitment curves, laid out as Punt (1999) Figs 1 to 4."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.report.labels import COMPONENTS
from rorqual.analyses.yields.report.sections import SUFFIXES, case_in_words
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import PALETTE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CAPTION = "The yield that can be taken for ever at each stock size. Dots mark MSY."
_ALL = "depletion_1plus"
_FEMALES = "Mature females, % of their K"


def figures(result: Contents) -> dict[str, Maker]:
    if "resilience" not in result.summary["estimates"]:
        return {"yield": lambda each: Figure(partial(_draw_yield, each, "1plus", _ALL), _CAPTION)}
    return {"yield": _by_abundance, "yield_by_females": _by_females, "births": _births}


def _females(result: Contents) -> str:
    """Version 1.0 counted only the females among the mature."""
    own = "depletion_mature_females"
    return own if own in result.tables["curves"] else "depletion_mature"


def _by_abundance(result: Contents) -> Panels:
    return _by_harvest(result, _ALL, "all whales aged 1+")


def _by_females(result: Contents) -> Panels:
    return _by_harvest(result, _females(result), "the mature females")


def _by_harvest(result: Contents, size: str, words: str) -> Panels:
    components = {suffix: COMPONENTS[component] for component, suffix in SUFFIXES.items()}
    panels = [
        Figure(partial(_draw_yield, result, harvest, size), f"Harvest of {components[harvest]}")
        for harvest in result.tables["curves"]["harvest"].unique()
    ]
    return Panels(panels, f"{_CAPTION} Size is that of {words}.", share_rows=True)


def _cases(result: Contents, harvest: str) -> Iterator[tuple[str, pd.DataFrame, dict[str, Any]]]:
    curves = result.tables["curves"]
    for place, case in enumerate(result.summary["parameters"]):
        rows = curves[(curves["case"] == case) & (curves["harvest"] == harvest)]
        if len(rows):
            yield case, rows, {"color": PALETTE[place], "label": case_in_words(case) or None}


def _draw_yield(result: Contents, harvest: str, size: str, axes: "Axes") -> None:
    estimates = result.summary["estimates"]
    for case, rows, look in _cases(result, harvest):
        axes.plot(100 * rows[size], 100 * rows["yield_over_K"], **look)
        if (rate := estimates[f"msyr_{harvest}"][case]) is not None:
            peak = (
                np.interp(rate, rows["rate"], rows[size]),
                estimates[f"msy_over_K_{harvest}"][case],
            )
            axes.plot(100 * peak[0], 100 * peak[1], "o", color=look["color"])
    top = 105 * result.tables["curves"]["yield_over_K"].max() or 1
    across = "Share of K (%)" if size == _ALL else _FEMALES
    axes.set(xlabel=across, ylabel="Yield, % of K a year", xlim=(0, None), ylim=(0, top))


def _births(result: Contents) -> Figure:
    def draw(axes: "Axes") -> None:
        for _, rows, look in _cases(result, "1plus"):
            axes.plot(100 * rows[_females(result)], 100 * rows["depletion_calves"], **look)
        reference_line(axes, y=100)
        axes.set(xlabel=_FEMALES, ylabel="Births, % of those at K", xlim=(0, None), ylim=(0, None))

    return Figure(
        draw,
        "Births at equilibrium under an even harvest of ages 1+. Above the dashed line, a depleted "
        "stock bears more calves than one at K.",
    )
