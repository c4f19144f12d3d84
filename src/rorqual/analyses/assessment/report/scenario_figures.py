"""Figures that set assessments side by side."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

from rorqual.analyses.assessment.report.bands import ENDS, draw_band, level_of
from rorqual.analyses.assessment.report.trajectory import (
    SHARE_OF_K,
    about_points,
    ceiling,
    in_legend,
    survey_points,
)
from rorqual.analyses.assessment.report.wording import chance
from rorqual.results.blocks import Figure
from rorqual.results.contents import Contents
from rorqual.results.style import BLUE, GREY, INK, PALETTE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_NAMED = 12
_COLOURS = PALETTE[:7]
_ROW_INCHES = 0.4
_LONGEST_NAME = 44


def _rejected(result: Contents) -> Mapping[str, str]:
    rejected: Mapping[str, str] = result.summary.get("rejected", {})
    return rejected


def trajectory_figure(result: Contents) -> Figure:
    level, rejected = level_of(result.summary), _rejected(result)
    tables = {name: each.tables["trajectory"] for name, each in result.scenarios.items()}
    lead = next((name for name in tables if name not in rejected), next(iter(tables)))
    sizes = tables[lead].set_index("year")["median"]
    surveys = survey_points(result.scenarios[lead].tables["fit"], level, sizes)
    order = [
        lead,
        *sorted(tables.keys() - {lead}, key=lambda n: (n in rejected, list(tables).index(n))),
    ]

    def draw(axes: "Axes") -> None:
        for place, name in enumerate(order):
            table, label = tables[name], in_legend(name) + " (rejected)" * (name in rejected)
            if not place:
                draw_band(axes, table, level, label=label)
            elif place < _MOST_NAMED:
                dashes = "--" if name in rejected else "-" if place < len(_COLOURS) else ":"
                look = {"color": _COLOURS[place % len(_COLOURS)], "linestyle": dashes}
                axes.plot(table["year"], table["median"], linewidth=1.2, label=label, **look)  # type: ignore[arg-type]
            else:
                other = "Other scenarios" if place == _MOST_NAMED else None
                axes.plot(table["year"], table["median"], color=GREY, linewidth=0.6, label=other)
        for points in surveys:
            points._replace(label="").draw(axes, GREY)
        top = max(tables[lead][ENDS[level][1]].max(), *(t["median"].max() for t in tables.values()))
        axes.set(xlabel="Year", ylabel="Whales", ylim=(0, ceiling(top, surveys)))

    caption = (
        f"The median abundance in each scenario, over the 50% and {level}% intervals of {lead}."
    )
    return Figure(draw, caption + about_points(surveys, level))


def status_figure(result: Contents) -> Figure:
    caption = (
        f"The share of K in each scenario's status year: medians and {level_of(result.summary)}% "
        "intervals. After each name stands its probability of being above MSYL."
    )
    caption += " Those that the data reject are grey." * bool(_rejected(result))
    return Figure(partial(_draw_status, result), caption, 0.7 + _ROW_INCHES * len(result.scenarios))


def _draw_status(result: Contents, axes: "Axes") -> None:
    """Names stand over their lines, so that they take no width and are seldom cut."""
    ends, rejected, right = ENDS[level_of(result.summary)], _rejected(result), 100.0
    for row, (name, each) in enumerate(result.scenarios.items()):
        share = each.summary["posterior"]["depletion"]
        median, low, high = (100 * share[statistic] for statistic in ("median", *ends))
        colour, right = GREY if name in rejected else BLUE, max(right, high)
        axes.hlines([row], [low], [high], color=colour, linewidth=1.5)
        axes.plot([median], [row], "o", color=colour)
        shown = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
        told = "rejected" if name in rejected else chance(each.summary["probability_above_msyl"])
        axes.text(1, row - 0.22, f"{shown}: {told}", color=INK, fontsize=9)
    axes.set_yticks([])
    axes.set(xlabel=SHARE_OF_K, xlim=(0, 1.03 * right), ylim=(len(result.scenarios) - 0.6, -0.75))
