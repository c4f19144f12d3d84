"""The figures of PBR and of the Commission's Strike Limit Algorithms."""

from typing import TYPE_CHECKING

import numpy as np

from rorqual.analyses.catch_limits.method.pbr import minimum_abundance, potential_biological_removal
from rorqual.analyses.catch_limits.report.cla_figures import draw_surveys, span_years
from rorqual.results.blocks import Figure
from rorqual.results.contents import Contents
from rorqual.results.style import BLUE, GREY, ORANGE, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def precision(result: Contents) -> Figure:
    given = _estimates(result)

    def draw(axes: "Axes") -> None:
        cvs = np.linspace(0, max(1.0, 1.2 * given["cv"]), 60)
        minimum = minimum_abundance(given["abundance"], cvs)
        for factor in sorted({0.1, 0.5, 1.0, given["recovery_factor"]}):
            limits = potential_biological_removal(minimum, given["max_growth_rate"], factor)
            colour = BLUE if factor == given["recovery_factor"] else GREY
            axes.plot(cvs, limits, color=colour)
            axes.annotate(
                f"Fr = {factor:g}",
                (cvs[-1], limits[-1]),
                (0, 9),
                textcoords="offset points",
                ha="right",
                color=colour,
            )
        _mark_stock(axes, given["cv"], given)
        axes.set_xlabel("CV of the estimate")

    return Figure(draw, "What the same estimate would allow at other precisions.")


def recovery_factor(result: Contents) -> Figure:
    given = _estimates(result)

    def draw(axes: "Axes") -> None:
        factors = np.array([0.1, 1.0])
        rate = given["max_growth_rate"]
        limits = potential_biological_removal(given["minimum_abundance"], rate, factors)
        axes.plot(factors, limits, color=BLUE)
        _mark_stock(axes, given["recovery_factor"], given)
        axes.set_xlabel("Recovery factor, Fr")

    return Figure(draw, "What the same minimum abundance would allow at other recovery factors.")


def interim_surveys(result: Contents) -> Figure:
    surveys = result.inputs["Surveys"]

    def draw(axes: "Axes") -> None:
        tallest = draw_surveys(surveys, axes)
        reference_line(axes, y=result.summary["minimum_abundance"], label="Abundance used")
        axes.set(ylabel="Whales", ylim=(0, 1.05 * tallest))
        span_years(axes, [surveys["year"].min(), result.summary["year"]])

    return Figure(draw, "The surveys with 95% intervals. The rule allows 2% of the dashed line.")


def gray_whale_fit(result: Contents) -> Figure:
    path = result.tables["trajectory"]

    def draw(axes: "Axes") -> None:
        axes.plot(path["year"], path["abundance"], color=BLUE, label="Fit")
        tallest = max(draw_surveys(result.inputs["Surveys"], axes), path["abundance"].max())
        axes.set(ylabel="Whales", ylim=(0, 1.05 * tallest))
        span_years(axes, path["year"])

    return Figure(draw, "The fit part's model, and the surveys with 95% intervals.")


def _estimates(result: Contents) -> dict[str, float]:
    return {name: found["estimate"] for name, found in result.summary["estimates"].items()}


def _mark_stock(axes: "Axes", x: float, given: dict[str, float]) -> None:
    axes.plot(x, given["limit"], "o", color=ORANGE, label="This stock")
    if "other_deaths" in given:
        reference_line(axes, y=given["other_deaths"], label="Deaths")
    axes.set(ylabel="Animals a year", ylim=(0, None))
