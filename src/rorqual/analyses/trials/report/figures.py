"""The figures of a trial, from its tables."""

from collections.abc import Mapping
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

import pandas as pd

from rorqual.analyses.trials.method.running import TRACED
from rorqual.analyses.trials.method.statistics import Estimates
from rorqual.analyses.trials.report.comparison import comparison_figures
from rorqual.analyses.trials.report.quilt import Quilt
from rorqual.analyses.trials.report.tables import (
    LABELS,
    SINGLE_REPLICATES,
    colour_of,
    label_of,
    part_suffixes,
    strategies_of,
)
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Drawing, Maker
from rorqual.results.style import BLUE, GREY, INK, ORANGE, PALETTE, bands, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["comparison_figures", "figures"]

_YEAR = "Year of management"
_MOST_PANELS = 8
_AXES = {"depletion": "Share of K", "catch": "Whales killed", "satisfaction": "Share of need met"}

Paths = Mapping[str, pd.DataFrame]  # one strategy's, by quantity


def figures(result: Contents) -> dict[str, Maker]:
    estimates = strategies_of(result.summary)
    first = next(iter(estimates.values()))
    over_time = _each_strategy if part_suffixes(first) == [""] else _each_part
    makers: dict[str, Maker] = {name: partial(over_time, name) for name in ("depletion", "catch")}
    if "need_satisfied" in first:
        makers["need"] = partial(_each_strategy, "satisfaction")
    if len(estimates) > 1:
        makers |= {"trade-offs": _trade_offs, "quilt": lambda _: Quilt.of(estimates).figure()}
    return makers | ({"tuning": _tuning} if "tuning" in result.summary else {})


def _paths(result: Contents) -> dict[str, Paths]:
    """Split by position, since a name such as 0.60 may be read back from a file as a number."""
    rows, names = result.tables["trajectories"], list(strategies_of(result.summary))
    size = len(rows) // len(names)
    return {
        name: {str(q): own for q, own in rows[n * size : (n + 1) * size].groupby("quantity")}
        for n, name in enumerate(names)
    }


def _traced(result: Contents) -> str:
    return f", from the first {TRACED} replicates" * (result.summary["replicates"] > TRACED)


def _left_out(count: int, what: str) -> str:
    more = f" The first {_MOST_PANELS} {what} are drawn; trajectories.csv has them all."
    return more * (count > _MOST_PANELS)


def _each_strategy(quantity: str, result: Contents) -> Drawing:
    every = _paths(result)
    paths = dict(list(every.items())[:_MOST_PANELS])
    first = next(iter(paths.values()))
    no_catch = first.get(f"protected_{quantity}")
    top = max(float(found[quantity]["q95"].max()) for found in paths.values())
    top = 1.15 * top if quantity == "catch" else max(top, 1.0)
    singles = [name for name in SINGLE_REPLICATES if name in first[quantity]]

    def draw(rows: pd.DataFrame, colour: str, axes: "Axes") -> None:
        bands(axes, rows["year"], rows["median"], (rows["q5"], rows["q95"]), colour=colour)
        for name in singles:  # to show what a band hides
            axes.plot(rows["year"], rows[name], color=INK, linewidth=0.5, alpha=0.6)
        if no_catch is not None:
            axes.plot(no_catch["year"], no_catch["median"], "--", color=GREY, linewidth=1)
        axes.set(xlabel=_YEAR, ylabel=_AXES[quantity], ylim=(0, 1.05 * top or 1))

    shown = ", the middle 90% and single replicates" if singles else " and the middle 90%"
    caption = f"{_AXES[quantity]}: the median{shown}{_traced(result)}."
    caption += " The dashed line is the median with no catch." * (no_catch is not None)
    panels = [
        Figure(partial(draw, found[quantity], colour_of(n)), name if len(paths) > 1 else caption)
        for n, (name, found) in enumerate(paths.items())
    ]
    return Panels(panels, caption + _left_out(len(every), "rules")) if panels[1:] else panels[0]


def _each_part(quantity: str, result: Contents) -> Panels:
    """A panel for each species, stock or sub-area, with every strategy in it."""
    paths = _paths(result)
    first = next(iter(paths.values()))
    every = result.tables["trajectories"]["quantity"].unique()
    parts = [name for name in every if name.startswith(f"{quantity}_")]

    def draw(part: str, axes: "Axes") -> None:
        # Dashes differ too, since strategies often coincide.
        dashes = cycle(["-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1, 1, 1))])
        for n, (name, found) in enumerate(paths.items()):
            years, sizes = found[part]["year"], found[part]["median"]
            axes.plot(years, sizes, label=_legend(name), color=colour_of(n), ls=next(dashes))
        if (no_catch := first.get(f"protected_{part}")) is not None:
            axes.plot(no_catch["year"], no_catch["median"], color=GREY, lw=0.8, label="no catch")
        axes.set(xlabel=_YEAR, ylabel=_AXES[quantity], ylim=(0, 1.04 * axes.get_ylim()[1]))

    kind = "law" if "laws" in result.summary else "rule"
    return Panels(
        [Figure(partial(draw, part), part.partition("_")[2]) for part in parts[:_MOST_PANELS]],
        f"{_AXES[quantity]}: the median under each {kind}{_traced(result)}."
        + _left_out(len(parts), "parts"),
    )


def _trade_offs(result: Contents) -> Panels:
    estimates = strategies_of(result.summary)
    first = next(iter(estimates.values()))
    gain, suffixes = (
        "mean_catch" if "mean_catch" in first else "need_satisfied",
        part_suffixes(first),
    )
    states = {
        "Catch against the final state": ("final_depletion", ""),
        "Catch against risk": ("lowest_depletion", ""),
    }
    if suffixes != [""]:
        states = {suffix[1:]: ("final_depletion", suffix) for suffix in suffixes[:_MOST_PANELS]}
    return Panels(
        [
            Figure(partial(_draw_crosses, estimates, gain, *state), title, 3.0)
            for title, state in states.items()
        ],
        "Better lies up and to the right. Medians, with bars from the 5th to the 95th percentile.",
    )


def _draw_crosses(
    estimates: Mapping[str, Estimates], gain: str, state: str, suffix: str, axes: "Axes"
) -> None:
    for position, (name, found) in enumerate(estimates.items()):
        across, up, colour = found[gain], found[state + suffix], colour_of(position)
        axes.hlines(up["median"], across["q5"], across["q95"], color=colour, linewidth=1)
        axes.vlines(across["median"], up["q5"], up["q95"], color=colour, linewidth=1)
        marker = "os^"[position // len(PALETTE)]
        axes.plot(across["median"], up["median"], marker, color=colour, ms=6, label=_legend(name))
    axes.set(xlabel=LABELS[gain], ylabel=LABELS[state])
    axes.margins(0.08)


def _tuning(result: Contents) -> Figure:
    tuned, tried = result.summary["tuning"], result.tables["tuning"]

    def draw(axes: "Axes") -> None:
        axes.plot(tried["value"], tried["achieved"], "o-", color=BLUE, label="Tried")
        axes.plot(tuned["value"], tuned["achieved"], "o", color=ORANGE, ms=7, label="Chosen")
        reference_line(axes, y=tuned["target"], label="Target")
        label = f"{label_of(tuned['quantity'])} ({tuned['statistic']})"
        axes.set(xlabel=tuned["parameter"], ylabel=label)

    return Figure(
        draw,
        "Each value met the same random errors. The tuned value has a Monte Carlo error of its "
        "own, which another seed shows and more replicates shrink.",
    )


def _legend(name: str) -> str:
    return name.replace("_", " ")  # matplotlib leaves out a label that starts with an underscore
