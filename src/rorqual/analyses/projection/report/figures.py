"""The figures of a projection, from its tables."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from rorqual.analyses.assessment.report.components import component_figures
from rorqual.analyses.projection.report.options import level_in_words, option_titles
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import BLUE, GREY, INK, PALETTE, bands, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHARE = "Share of K (%)"
_MOST_NAMED = 8  # lines in one legend
_PAST_OVER_FUTURE = 6  # so that centuries of history do not squeeze the futures


def figures(result: Contents) -> dict[str, Maker]:
    makers: dict[str, Maker] = {"futures": _together, "options": _apart}
    makers |= {"recovery": _recovery} if _has_chance(result) else {}
    caption = f", under each {result.summary['removal']}" + ": medians" * _has_chance(result)
    return makers | component_figures(result, _draw_component, caption)


def _draw_component(result: Contents, name: str, axes: "Axes") -> None:
    for rows, look in _lines(result):
        axes.plot(rows["year"], rows[f"{name}_median"], **look)
    axes.set_xlabel(_year_label(result))


def _has_chance(result: Contents) -> bool:
    return bool(result.summary["diagnostics"]["draws"] > 1)


def _futures(result: Contents) -> dict[str, pd.DataFrame]:
    rows = result.tables["trajectories"]
    titles = option_titles(result.summary)
    return {title: rows[rows["option"].astype(str) == name] for name, title in titles.items()}


def _lines(result: Contents) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
    """Each option's rows and look. Of many, only some are named; all have panels of their own."""
    futures = _futures(result)
    every = -(-len(futures) // _MOST_NAMED)
    colours = iter(colour for colour in PALETTE * 2 if colour not in {INK, GREY})
    for place, (title, rows) in enumerate(futures.items()):
        if title.endswith("(largest)"):
            yield rows, {"color": INK, "label": title, "linestyle": (0, (4, 1.5))}
        elif place % every:
            yield rows, {"color": GREY, "linewidth": 0.6}
        else:
            dashes = ":" if place // every >= len(PALETTE) - 2 else "-"
            yield rows, {"color": next(colours), "label": title, "linestyle": dashes}


def _year_label(result: Contents) -> str:
    return "Year" if result.summary["first_year"] else "Years from the start"


def _mark_levels(result: Contents, axes: "Axes", *, named: bool) -> None:
    if (msyl := result.summary.get("msyl_depletion")) is not None:
        reference_line(axes, y=100 * msyl, label="MSYL" if named else None)
    if (level := result.summary["goal"]["level"]) != "msyl":
        axes.axhline(100 * level, color=GREY, ls=":", lw=1.2, label="Goal" if named else None)


def _together(result: Contents) -> Figure:
    summary, past = result.summary, result.tables.get("history")

    def draw(axes: "Axes") -> None:
        if past is not None:
            span = max(_PAST_OVER_FUTURE * (summary["last_year"] - summary["first_year"]), 50)
            shown = past[past["year"] >= summary["first_year"] - span]
            median, low, high = (100 * shown[f"depletion_{at}"] for at in ("median", "q5", "q95"))
            bands(axes, shown["year"], median, (low, high), colour=GREY, label="Past")
        for rows, look in _lines(result):
            axes.plot(rows["year"], 100 * rows["depletion_median"], **look)
        _mark_levels(result, axes, named=True)
        axes.set(xlabel=_year_label(result), ylabel=_SHARE, ylim=(0, None))

    caption = f"The {'median ' * _has_chance(result)}future under each {summary['removal']}"
    if past is not None:
        caption += f", after the past{' with its 90% interval' * _has_chance(result)}"
    return Figure(draw, f"{caption}.")


def _apart(result: Contents) -> Panels:
    top = 105 * max(result.tables["trajectories"]["depletion_q95"].max(), 1)

    def draw(rows: pd.DataFrame, axes: "Axes") -> None:
        median, low, high = (100 * rows[f"depletion_{at}"] for at in ("median", "q5", "q95"))
        bands(axes, rows["year"], median, (low, high), colour=BLUE)
        _mark_levels(result, axes, named=False)
        axes.set(xlabel=_year_label(result), ylabel=_SHARE, ylim=(0, top))

    caption = f"Each {result.summary['removal']} alone"
    caption += ": the median and its 90% interval." if _has_chance(result) else "."
    caption += " The dashed line is MSYL." * (result.summary.get("msyl_depletion") is not None)
    panels = [Figure(partial(draw, rows), title) for title, rows in _futures(result).items()]
    return Panels(panels, caption, share_rows=True)


def _recovery(result: Contents) -> Figure:
    goal = result.summary["goal"]

    def draw(axes: "Axes") -> None:
        for rows, look in _lines(result):
            axes.plot(rows["year"], 100 * rows["at_goal_probability"], **look)
        reference_line(axes, y=100 * goal["probability"], label="Goal")
        least = 100 * min(
            result.tables["trajectories"]["at_goal_probability"].min(), goal["probability"]
        )
        margin = 0.04 * (100 - least)
        axes.set(
            xlabel=_year_label(result), ylabel="Chance (%)", ylim=(least - margin, 100 + margin)
        )

    return Figure(draw, f"The chance of being at or above {level_in_words(goal['level'])}.")
