"""The figures of a simulation test, from its table of replicates."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.report.labels import is_percentage, label_of
from rorqual.analyses.catch_at_age.report.figures import figures as catch_at_age_figures
from rorqual.analyses.simulation.method.performance import chance_range
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import BLUE, GREY, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_POINTS = 500
_BINS = 10
PLOTTED = ("K", "depletion", "msyr", "replacement_yield")


def figures(result: Contents) -> dict[str, Maker]:
    if "future" in result.summary:
        return catch_at_age_figures(result)
    names = figure_names(result.summary)
    return {
        name: partial(make, estimator)
        for kind, make in (("recovery", _recovery), ("ranks", _ranks))
        for name, estimator in names[kind].items()
    }


def figure_names(summary: Mapping[str, Any]) -> dict[str, dict[str, str]]:
    """For each kind of figure, its names and their estimators. Later ones are numbered."""
    suffixes = {
        "" if place == 1 else f"_{place}": estimator
        for place, (estimator, own) in enumerate(summary["estimators"].items(), 1)
        if own["estimates"].keys() & PLOTTED
    }
    kinds = {"recovery": suffixes, "ranks": suffixes if summary["method"] == "assess" else {}}
    return {kind: {kind + end: name for end, name in own.items()} for kind, own in kinds.items()}


def _recovery(estimator: str, result: Contents) -> Panels:
    """As in Figs 1 and 2 of Punt & Butterworth (1999)."""
    caption = "The dashed line marks the truth. Orange: the 90% interval missed it."
    if result.summary["replicates"] > _MOST_POINTS:
        caption += f" The first {_MOST_POINTS} data sets are shown."
    return _panels(result, estimator, "estimate", _draw_recovery, caption)


def _ranks(estimator: str, result: Contents) -> Panels:
    caption = (
        "If the posterior is right, each bar lies in the grey band 19 times in 20. A slope means "
        "bias; a U, intervals that are too narrow; a hump, intervals that are too wide."
    )
    return _panels(result, estimator, "rank", _draw_ranks, caption)


def _panels(
    result: Contents,
    estimator: str,
    needed: str,
    draw: Callable[[pd.DataFrame, "Axes"], None],
    caption: str,
) -> Panels:
    replicates = result.tables["replicates"].dropna(subset=needed)
    own, panels = replicates[replicates["estimator"] == estimator], []
    for name in PLOTTED:
        rows, title = own[own["quantity"] == name], label_of(name)
        if is_percentage(name) and needed == "estimate":
            shown = ["truth", "estimate", "q5", "q95"]
            rows, title = rows.assign(**{key: 100 * rows[key] for key in shown}), f"{title} (%)"
        panels += [Figure(partial(draw, rows), title)] * (len(rows) > 0)
    return Panels(panels, f'Estimator "{estimator}". {caption}')


def _draw_recovery(rows: pd.DataFrame, axes: "Axes") -> None:
    rows = rows[rows["replicate"] <= _MOST_POINTS]
    truth, estimate = rows["truth"], rows["estimate"]
    missed = (truth < rows["q5"]) | (truth > rows["q95"])
    if np.ptp(truth) <= 1e-6 * truth.abs().max():
        across = rows["replicate"]
        reference_line(axes, y=truth.iloc[0])
        axes.set_xlabel("Data set")
    else:
        across, ends = truth, [truth.min(), truth.max()]
        axes.plot(ends, ends, "--", color=GREY, linewidth=1)
        axes.set_xlabel("Truth")
    for chosen, colour in ((~missed, BLUE), (missed, ORANGE)):
        axes.plot(across[chosen], estimate[chosen], "o", color=colour, ms=2.8, mew=0, alpha=0.75)
    axes.set_ylabel("Estimate")


def _draw_ranks(rows: pd.DataFrame, axes: "Axes") -> None:
    counts, edges = np.histogram(rows["rank"].clip(0, 1), _BINS, (0, 1))
    low, high = chance_range(len(rows), 1 / _BINS)
    axes.axhspan(100 * low, 100 * high, color=GREY, alpha=0.25, linewidth=0)
    shares = 100 * counts / len(rows)
    axes.bar(100 * edges[:-1], shares, 92 / _BINS, align="edge", color=BLUE, alpha=0.7)
    axes.set(xlabel="Posterior below the truth (%)", ylabel="Data sets (%)")
