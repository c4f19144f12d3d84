"""The Kobe plot and the production curve."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method import status
from rorqual.analyses.assessment.method.model import StockModel
from rorqual.analyses.assessment.method.solution import Solution
from rorqual.analyses.assessment.report.bands import ENDS, draw_band, level_of
from rorqual.analyses.assessment.report.labels import COMPONENTS
from rorqual.analyses.assessment.report.wording import chance
from rorqual.kernels.arrays import Floats
from rorqual.results.arrays import Group, draws_group
from rorqual.results.blocks import Figure
from rorqual.results.contents import Contents
from rorqual.results.style import AMBER, BLUE, GREEN, INK, ORANGE

if TYPE_CHECKING:
    from matplotlib.axes import Axes

REGIONS = (0.95, 0.8, 0.5)

_RED, _YELLOW = "#C62828", "#F0E442"
_HIGHEST_PRESSURE = 5.0
_HIGHEST_CATCH = 5.0  # in peaks of the production curve
_CELLS = 128
_LEAST_BANDWIDTH = 0.008  # of an axis, so that a stock with no catch still has a region to see


def kobe_parts(model: StockModel, solution: Solution) -> tuple[dict[str, Any], Group]:
    """The summary and the draws of the status in the last year that has a catch."""
    biology, year = model.biology, status.last_catch_year(model, model.year)
    living, found = solution.project(
        (output, year) for output in (biology.msyl_component, biology.msyr_component)
    )
    kobe = status.kobe(model, living, found, range(year, year + 1))
    draws = {name: values[0] for name, values in kobe._asdict().items()}
    summary = {
        "year": year,
        "msyl_component": biology.msyl_component,
        "msyr_component": biology.msyr_component,
        **{name: float(np.median(values)) for name, values in draws.items()},
        "quarters": kobe.quarters(),
    }
    return summary, draws_group(draws)


def kobe_figure(result: Contents) -> Figure:
    kobe, table = result.summary["kobe"], result.tables["trajectory"]
    x, y = (result.arrays.groups["kobe"][name][1][0] for name in status.Kobe._fields)
    past = table[table["year"] <= kobe["year"]]
    path = [past[f"{name}_median"].to_numpy(float) for name in status.Kobe._fields]
    top = 1.05 * min(max(path[1].max(), np.sort(y)[int(0.95 * y.size)], 2), _HIGHEST_PRESSURE)
    caption = (
        f"The median path from {past['year'].iloc[0]} to {kobe['year']}, with the regions that "
        "hold 50%, 80% and 95% of that last year's draws. Each quarter gives its probability: to "
        "the right the stock is above MSYL, and in the lower half its catch rate is below MSYR."
    )
    if {kobe["msyl_component"], kobe["msyr_component"]} != {"1+"}:
        caption += (
            f" MSYL counts {COMPONENTS[kobe['msyl_component']]}, and MSYR is a share of "
            f"{COMPONENTS[kobe['msyr_component']]}."
        )
    caption += " Higher rates are drawn at the top edge." * bool(path[1].max() > top)
    return Figure(partial(_draw_kobe, kobe, x, y, path, top), caption)


def _draw_kobe(
    kobe: dict[str, Any], x: Floats, y: Floats, path: list[Floats], top: float, axes: "Axes"
) -> None:
    right = 1.08 * max(path[0].max(), np.quantile(x, 0.99), 1.6)
    for name, colour, is_above, is_over in (
        ("green", GREEN, True, False),
        ("orange", AMBER, True, True),
        ("yellow", _YELLOW, False, False),
        ("red", _RED, False, True),
    ):
        across, up = (1, right) if is_above else (0, 1), (1, top) if is_over else (0, 1)
        axes.fill_between(across, *up, color=colour, alpha=0.2, linewidth=0)
        words = chance(kobe["quarters"][name])
        corner = across[0] + 0.012 * right, up[1] - 0.02 * top
        axes.text(*corner, words, color=INK, fontsize=9, va="top", zorder=7)
    for across_region, low, high in regions(x, y, right, top):
        axes.fill_between(across_region, low, high, color=BLUE, alpha=0.22, linewidth=0)
    _draw_path(axes, path[0], np.minimum(path[1], top), kobe["year"])
    axes.set(xlabel="Abundance over MSYL", ylabel="Catch rate over MSYR")
    axes.set(xlim=(0, right), ylim=(-0.03 * top, top))


def _draw_path(axes: "Axes", x: Floats, y: Floats, last_year: int) -> None:
    axes.plot(x, y, color=INK, linewidth=0.9, alpha=0.75)
    first = str(last_year - x.size + 1)
    axes.plot(x[:1], y[:1], "s", color=INK, label=first, zorder=5)
    axes.plot(x[-1:], y[-1:], "o", color=ORANGE, markersize=7, label=str(last_year), zorder=6)


def regions(
    x: Floats, y: Floats, right: float, top: float
) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Where the draws are densest, for each of `REGIONS`: by x, the lowest and highest y inside.

    Draws beyond the top are counted in the top row, so each region holds its whole share.
    """
    centres = (np.arange(_CELLS) + 0.5) / _CELLS
    places, smoothing = [], []
    for scaled in (np.clip(x / right, 0, 1), np.clip(y / top, 0, 1)):
        quartiles = np.quantile(scaled, [0.25, 0.75])
        width = max(0.75 * np.ptp(quartiles) * scaled.size ** (-1 / 6), _LEAST_BANDWIDTH)
        kernel = np.exp(-0.5 * ((centres[:, None] - centres) / width) ** 2)
        smoothing.append(kernel / kernel.sum(axis=0))
        places.append(np.minimum(scaled * _CELLS, _CELLS - 1).astype(np.int64))
    counts = np.bincount(places[0] * _CELLS + places[1], minlength=_CELLS**2).reshape(_CELLS, -1)
    density = smoothing[0] @ counts @ smoothing[1].T
    padded, rows = np.pad(density, ((0, 0), (1, 1))), np.arange(_CELLS)
    for share in REGIONS:
        least = np.quantile(density[places[0], places[1]], 1 - share) * (1 - 1e-9)
        inside = padded > least
        ends = []
        for cell, step in ((inside.argmax(1), -1), (_CELLS + 1 - inside[:, ::-1].argmax(1), 1)):
            cell = np.clip(cell, 1, _CELLS)
            here, beyond = padded[rows, cell], padded[rows, cell + step]
            with np.errstate(all="ignore"):
                edge = (cell - 0.5 + step * (here - least) / (here - beyond)) / _CELLS
            ends.append(np.where(inside.any(axis=1), top * np.clip(edge, 0, 1), np.nan))
        yield right * centres, ends[0], ends[1]


def production_figure(result: Contents) -> Figure:
    curve, table = result.tables["production"], result.tables["trajectory"]
    level, year = level_of(result.summary), result.summary["kobe"]["year"]
    past = table[table["year"] <= year]
    peak, highest = curve[ENDS[level][1]].max(), past["catch_median"].max()
    top = 1.05 * max(peak, min(highest, _HIGHEST_CATCH * peak or highest), 1)
    caption = (
        f"The catch that would hold the stock at each size for ever, with its 50% and {level}% "
        f"intervals, for the K of {result.summary['year']}. The path joins each year's median "
        "abundance and catch: while it lies above the curve, the catch shrinks the stock."
    )
    caption += " Larger catches are drawn at the top edge." * bool(highest > top)
    return Figure(partial(_draw_production, curve, past, level, top), caption)


def _draw_production(
    curve: pd.DataFrame, past: pd.DataFrame, level: int, top: float, axes: "Axes"
) -> None:
    draw_band(axes, curve, level, x="abundance", label="Lasting catch")
    catches = np.minimum(past["catch_median"].to_numpy(float), top)
    _draw_path(axes, past["median"].to_numpy(float), catches, int(past["year"].iloc[-1]))
    axes.set(xlabel="Abundance", ylabel="Whales a year", xlim=(0, None), ylim=(-0.03 * top, top))
