"""The figures of a simulation test, from its table of replicates."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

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


def figures(result: Contents) -> dict[str, Maker]:
    return catch_at_age_figures(result) if "future" in result.summary else {}


def recovery_panels(replicates: pd.DataFrame, labels: Mapping[str, str]) -> list[Panels]:
    """As in Figs 1 and 2 of Punt & Butterworth (1999)."""
    caption = "The dashed line marks the truth. Orange: the 90% interval missed it."
    if replicates["replicate"].max() > _MOST_POINTS:
        caption += f" The first {_MOST_POINTS} data sets are shown."
    return list(_panels(replicates.dropna(subset="estimate"), labels, _draw_recovery, caption))


def rank_panels(replicates: pd.DataFrame, labels: Mapping[str, str]) -> list[Panels]:
    caption = (
        "If the posterior is right, each bar lies in the grey band 19 times in 20. A slope means "
        "bias; a U, intervals that are too narrow; a hump, intervals that are too wide."
    )
    return list(_panels(replicates.dropna(subset="rank"), labels, _draw_ranks, caption))


def _panels(
    replicates: pd.DataFrame,
    labels: Mapping[str, str],
    draw: Callable[[pd.DataFrame, "Axes"], None],
    caption: str,
) -> Iterator[Panels]:
    for estimator, own in replicates.groupby("estimator", sort=False):
        rows = {words: own[own["quantity"] == name] for name, words in labels.items()}
        figures = [Figure(partial(draw, each), words) for words, each in rows.items() if len(each)]
        if figures:
            yield Panels(figures, f'Estimator "{estimator}". {caption}')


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
    axes.axhspan(*chance_range(len(rows), 1 / _BINS), color=GREY, alpha=0.25, linewidth=0)
    axes.bar(edges[:-1], counts / len(rows), 0.92 / _BINS, align="edge", color=BLUE, alpha=0.7)
    axes.set(xlabel="Posterior below the truth", ylabel="Share of data sets")
