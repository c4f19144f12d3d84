"""Figures of sizes before whaling, from the summary and tables."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from rorqual.analyses.prewhaling.method.bounds import Bounds
from rorqual.analyses.prewhaling.report.wording import DEPLETION_METHODS, TITLES, whales
from rorqual.results.blocks import Figure
from rorqual.results.contents import Contents
from rorqual.results.figures import Maker
from rorqual.results.style import BLUE, GREY, INK, ORANGE, PALETTE

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def figures(result: Contents) -> dict[str, Maker]:
    stocks = result.summary["stocks"]
    found: dict[str, Maker] = {"bounds": _bounds} if len(stocks) > 1 else {}
    for stock in stocks:
        for kind, name in figures_of(stock, stocks, result.tables).items():
            found[name] = partial(_OF_A_STOCK[kind], stock)
    return found


def figures_of(
    stock: str, stocks: Mapping[str, Any], tables: Mapping[str, pd.DataFrame]
) -> dict[str, str]:
    """Each figure's name by its kind. Among several stocks it ends in the stock's number."""
    kinds = ["methods"] * (len(_ranges(stocks[stock]["methods"])) > 2)
    for kind in ("trajectories", "landings", "catch_rates"):
        kinds += [kind] * (kind in tables and stock in set(tables[kind]["stock"]))
    ending = f"-{list(stocks).index(stock) + 1}" * (len(stocks) > 1)
    return {kind: kind.replace("_", "-") + ending for kind in kinds}


def _ranges(found: Mapping[str, Any]) -> dict[str, Bounds]:
    ranges = {name: (each["lower_bound"], each["upper_bound"]) for name, each in found.items()}
    return {name: bounds for name, bounds in ranges.items() if bounds != (None, None)}


def _rows(result: Contents, table: str, stock: str) -> pd.DataFrame:
    return result.tables[table][result.tables[table]["stock"] == stock]


def _bounds(result: Contents) -> Figure:
    caption = "The bounds of each stock. An arrowhead marks a bound with no other end."
    return _bars(_ranges(result.summary["stocks"]), None, caption)


def _methods(stock: str, result: Contents) -> Figure:
    own = result.summary["stocks"][stock]
    ranges = {TITLES[method]: bounds for method, bounds in _ranges(own["methods"]).items()}
    caption = "The methods side by side. Blue sets this stock's bounds."
    return _bars(ranges, TITLES.get(own["bounds_from"]), caption)


def _bars(ranges: Mapping[str, Bounds], chosen: str | None, caption: str) -> Figure:
    def draw(axes: "Axes") -> None:
        for row, (label, (low, high)) in enumerate(ranges.items()):
            ends = [end for end in (low, high) if end is not None]
            marker = ">" if high is None else "<" if low is None else "o"
            colour = BLUE if chosen in (None, label) else GREY
            axes.plot(ends, [row] * len(ends), marker=marker, color=colour, lw=3, clip_on=False)
        axes.set_yticks(range(len(ranges)), list(ranges))
        axes.set_ylim(len(ranges) - 0.5, -0.5)
        axes.set_xlim(left=0)
        axes.set_xlabel("Whales before whaling")

    return Figure(draw, caption, 0.8 + 0.3 * len(ranges))


def _trajectories(stock: str, result: Contents) -> Figure:
    paths = _rows(result, "trajectories", stock)
    ranges = _ranges(result.summary["stocks"][stock]["methods"])

    def draw(axes: "Axes") -> None:
        for method, colour in (("back_calculation", BLUE), ("lagged_logistic", ORANGE)):
            if len(rows := paths[paths["method"] == method]):
                years, label = rows["year"], f"{TITLES[method]}: {whales(ranges[method])}"
                axes.fill_between(years, rows["least"], rows["most"], fc=colour, alpha=0.15, lw=0)
                axes.plot(years, rows["from_lower_bound"], color=colour, label=label)
                axes.plot(years, rows["from_upper_bound"], color=colour)
        axes.set_ylim(bottom=0)
        axes.set(xlabel="Year", ylabel="Whales at the start of the year")

    caption = "The stock from the least and the greatest start. Shading covers every case."
    return Figure(draw, caption)


def _landings(stock: str, result: Contents) -> Figure:
    rows = _rows(result, "landings", stock)
    has_two = bool((rows["high"] != rows["low"]).any())

    def draw(axes: "Axes") -> None:
        edges = np.append(rows["year"], rows["year"].max() + 1) - 0.5
        axes.stairs(rows["low"], edges, fill=True, color=GREY, label="Low series" * has_two)
        if has_two:
            axes.stairs(rows["high"], edges, color=INK, label="High series")
        axes.locator_params(axis="x", integer=True)
        axes.set(xlabel="Year", ylabel="Catch")

    return Figure(draw, "The catches as given, before any loss rate is applied.")


def _catch_rates(stock: str, result: Contents) -> Figure:
    rows = _rows(result, "catch_rates", stock).dropna(axis="columns", how="all")

    def draw(axes: "Axes") -> None:
        axes.plot(rows["year"], rows["observed"], "o", color=INK, label="Observed")
        for method, colour, line in zip(DEPLETION_METHODS, PALETTE, ("-", "--", ":"), strict=False):
            if method in rows:
                axes.plot(rows["year"], rows[method], line, color=colour, label=TITLES[method])
        axes.set_ylim(bottom=0)
        axes.locator_params(axis="x", integer=True)
        axes.set(xlabel="Year", ylabel="Catch per unit of effort")

    return Figure(draw, "Catch rates, and each method's fit for its least size.")


_OF_A_STOCK = {
    "methods": _methods,
    "trajectories": _trajectories,
    "landings": _landings,
    "catch_rates": _catch_rates,
}
