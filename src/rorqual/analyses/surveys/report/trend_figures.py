"""Figures of a survey's trend, from its tables."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtri

from rorqual.analyses.surveys.method.strata import COVARIATE
from rorqual.analyses.surveys.report.series import Z_95, limits_95
from rorqual.analyses.surveys.report.wording import curve_title
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import BLUE, GREY, bands, estimates_with_intervals, reference_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def trend_figures(result: Contents) -> dict[str, Maker]:
    by_table: dict[str, tuple[str, Maker]] = {
        "fit": ("trend", _through_estimates),
        "index": ("trend", _through_the_index),
        "areas": ("areas", _areas),
        "ancova": ("residuals", _residuals),
        "curves": ("curves", _curves),
    }
    return dict(figure for table, figure in by_table.items() if table in result.tables)


def _through_estimates(result: Contents) -> Figure:
    series = result.tables["fit"]
    weights = 1 / (
        series["log_se"] ** 2 + result.summary["estimates"]["additional_cv"]["estimate"] ** 2
    )
    draw = partial(_draw_trend, result, series, weights, "Estimate")
    return Figure(draw, "The estimates with their 95% intervals, and the fitted trend.")


def _through_the_index(result: Contents) -> Figure:
    return Figure(
        partial(_draw_trend, result, result.tables["index"], None, "Animals per unit of effort"),
        "The adjusted encounter rate, with 95% intervals. The line has the fitted slope, and is "
        "drawn through the middle of the points.",
    )


def _draw_trend(
    result: Contents, series: pd.DataFrame, weights: "pd.Series | None", unit: str, axes: "Axes"
) -> None:
    years, estimates = series["year"].to_numpy(), result.summary["estimates"]
    change, scatter = estimates["annual_change"], result.summary["diagnostics"].get("year_scatter")
    if scatter and scatter["p"] < result.summary["level"]:  # as in the headline
        change = estimates.get("annual_change_between_years", change)
    span = np.linspace(years[0], years[-1], 61)
    height = np.exp(np.average(np.log(series["estimate"]), weights=weights))
    low, middle, high = (
        height * (1 + change[name]) ** (span - np.average(years, weights=weights))
        for name in ("q2.5", "estimate", "q97.5")
    )
    limits = ["95% limits of its slope"]
    bands(axes, span, middle, (low, high), label="Trend", interval_labels=limits)
    bottom, top = limits_95(series)
    estimates_with_intervals(axes, years, series["estimate"], bottom, top, label="Surveys")
    axes.set(xlabel="Year", ylabel=unit, ylim=(0, 1.1 * top.max()))


def _areas(result: Contents) -> Panels:
    rates = result.tables["areas"]

    def draw(rows: pd.DataFrame, axes: "Axes") -> None:
        axes.plot(rows["year"], rows["adjusted_rate"], "o", color=BLUE, clip_on=False)
        top = 1.08 * rates["adjusted_rate"].max()
        axes.set(xlabel="Year", ylabel="Adjusted rate", ylim=(0, top))

    panels = [
        Figure(partial(draw, rows), f"Area {area}")
        for area, rows in rates.groupby("area", sort=False)
    ]
    return Panels(panels, "The adjusted rate in each area.", share_rows=True)


def _residuals(result: Contents) -> Panels:
    rows = result.tables["residuals"]

    def against_fit(axes: "Axes") -> None:
        axes.plot(rows["fitted"], rows["residual"], ".", color=BLUE)
        reference_line(axes, y=0)
        axes.set(xlabel="Fitted log rate", ylabel="Residual")

    def against_normal(axes: "Axes") -> None:
        expected = ndtri((np.arange(len(rows)) + 0.5) / len(rows))
        axes.plot(expected, expected, "--", color=GREY, linewidth=1)
        axes.plot(expected, np.sort(rows["residual"]), ".", color=BLUE)
        axes.set(xlabel="Normal quantile", ylabel="Residual")

    return Panels(
        [
            Figure(against_fit, "Against the fit"),
            Figure(against_normal, "Against a normal distribution"),
        ],
        "Standardised residuals. Rows with no animals lie low, along one edge.",
    )


def _curves(result: Contents) -> Panels:
    survey = result.provenance["settings"]["survey"]
    covariate = survey.get("covariate") or "" if isinstance(survey, dict) else ""

    def draw(rows: pd.DataFrame, name: str, axes: "Axes") -> None:
        effect, margin = rows["effect"], Z_95 * rows["se"]
        bands(axes, rows["at"], effect, (effect - margin, effect + margin))
        reference_line(axes, y=0)
        axes.set(xlabel=name, ylabel="Effect on the log rate")

    panels = [
        Figure(
            partial(draw, rows, covariate if term == COVARIATE else str(term)),
            curve_title(str(term), str(model).split(" + ")[1:], covariate),
        )
        for (model, term), rows in result.tables["curves"].groupby(["model", "term"], sort=False)
    ]
    return Panels(panels, "Each curve about its mean, with a 95% band.")
